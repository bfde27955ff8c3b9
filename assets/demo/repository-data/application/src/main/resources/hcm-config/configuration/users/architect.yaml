definitions:
  config:
    /hippo:configuration/hippo:users/architect:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: architect@example.org
      hipposys:firstname: Application
      hipposys:lastname: Architect
      hipposys:password:
        .meta:category: system
        value: $SHA-256$YY9ls5pRaAs=$GNpVJULOz4A03PUWPHWPXEQTeB89od6/dI7QZLyGiME=
      hipposys:securityprovider: internal
      hipposys:userroles:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [xm.cms.user, xm.security.application-admin]
