definitions:
  config:
    /hippo:configuration/hippo:users/cms-manager:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: cms-manager@example.org
      hipposys:firstname: CMS
      hipposys:lastname: Manager
      hipposys:password:
        .meta:category: system
        value: $SHA-256$krrLt3vjxHk=$HJrESM2O6KZTCatAHWepIkWICXzS7G1s1atCCIBkoYA=
      hipposys:securityprovider: internal
