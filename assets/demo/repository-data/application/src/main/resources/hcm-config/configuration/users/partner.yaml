definitions:
  config:
    /hippo:configuration/hippo:users/partner:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: partner@example.org
      hipposys:firstname: Partner
      hipposys:lastname: Reader
      hipposys:password:
        .meta:category: system
        value: $SHA-256$dFRznpB/VZU=$+99oigaDjrq+MZKQQr5su58Fc0ie367rmstQAVo+Jzw=
      hipposys:securityprovider: internal
      hipposys:userroles:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [acme.site.viewer]
