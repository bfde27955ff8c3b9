definitions:
  config:
    /hippo:configuration/hippo:users/importer:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:passkey: jvm://
      hipposys:securityprovider: internal
      hipposys:system: true
      hipposys:userroles:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [xm.content.editor]
