definitions:
  config:
    /hippo:configuration/hippo:groups/support:
      jcr:primaryType: hipposys:group
      hipposys:description: Look after accounts and groups.
      hipposys:members:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [helpdesk]
      hipposys:securityprovider: internal
      hipposys:userroles:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [xm.cms.user, xm.security.user-admin]
