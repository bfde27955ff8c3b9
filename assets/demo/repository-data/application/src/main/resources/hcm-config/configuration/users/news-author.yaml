definitions:
  config:
    /hippo:configuration/hippo:users/news-author:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: news-author@example.org
      hipposys:firstname: News
      hipposys:lastname: Author
      hipposys:password:
        .meta:category: system
        value: $SHA-256$87zpOH0OFLE=$xmg0MANDE8LWRKbyis6jnxXz4L1X6mDfSu9eXeWM1UU=
      hipposys:securityprovider: internal
