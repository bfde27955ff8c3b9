definitions:
  config:
    /hippo:configuration/hippo:groups/auditors:
      jcr:primaryType: hipposys:group
      hipposys:description: Review who holds what, and change nothing.
      hipposys:members:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [auditor]
      hipposys:securityprovider: internal
      hipposys:userroles:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [xm.cms.user, xm.security.viewer]
