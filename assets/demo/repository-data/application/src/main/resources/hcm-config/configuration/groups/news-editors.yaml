definitions:
  config:
    /hippo:configuration/hippo:groups/news-editors:
      jcr:primaryType: hipposys:group
      hipposys:description: Publish the news.
      hipposys:members:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [news-editor]
      hipposys:securityprovider: internal
      hipposys:userroles:
        .meta:category: system
        .meta:add-new-system-values: true
        type: string
        value: [acme.news.editor, xm.report.user]
