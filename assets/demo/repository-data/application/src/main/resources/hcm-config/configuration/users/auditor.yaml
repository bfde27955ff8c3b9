definitions:
  config:
    /hippo:configuration/hippo:users/auditor:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: auditor@example.org
      hipposys:firstname: Security
      hipposys:lastname: Auditor
      hipposys:password:
        .meta:category: system
        value: $SHA-256$99Bwce2UMew=$hAhhPNjvyIzyK8YM3SDUO56s1Wqaut6CQ47SDPufp7I=
      hipposys:securityprovider: internal
