definitions:
  config:
    /hippo:configuration/hippo:users/developer:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: developer@example.org
      hipposys:firstname: Local
      hipposys:lastname: Developer
      hipposys:password:
        .meta:category: system
        value: local-only
      hipposys:securityprovider: internal
