definitions:
  config:
    /hippo:configuration/hippo:users/news-editor:
      jcr:primaryType: hipposys:user
      hipposys:active: true
      hipposys:email: news-editor@example.org
      hipposys:firstname: News
      hipposys:lastname: Editor
      hipposys:password:
        .meta:category: system
        value: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
      hipposys:securityprovider: internal
