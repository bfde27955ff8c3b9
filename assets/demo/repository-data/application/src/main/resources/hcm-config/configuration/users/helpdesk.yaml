definitions:
  config:
    /hippo:configuration/hippo:users/helpdesk:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: helpdesk@example.org
      hipposys:firstname: Help
      hipposys:lastname: Desk
      hipposys:password:
        .meta:category: system
        value: $SHA-256$KIaC7F8kUFg=$DB6UA0IuBfvpHDuaPA+qfBlPpBVHarunaRvU5Ft7X0U=
      hipposys:securityprovider: internal
