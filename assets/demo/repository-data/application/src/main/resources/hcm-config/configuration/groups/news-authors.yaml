definitions:
  config:
    /hippo:configuration/hippo:groups/news-authors:
      jcr:primaryType: hipposys:group
      hipposys:description: Write the news, and ask for its publication.
      hipposys:members:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [news-author]
      hipposys:securityprovider: internal
      hipposys:userroles:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [acme.news.author]
