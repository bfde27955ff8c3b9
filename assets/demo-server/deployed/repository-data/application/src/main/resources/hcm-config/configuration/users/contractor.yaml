definitions:
  config:
    /hippo:configuration/hippo:users/contractor:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: contractor@example.org
      hipposys:firstname: Former
      hipposys:lastname: Contractor
      hipposys:password:
        .meta:category: system
        value: $SHA-256$JnRKqdbATCQ=$MoC5JABcqx4qYQQQ80Xa3PZMX90qFV7BikTkI5TL3e0=
      hipposys:securityprovider: internal
