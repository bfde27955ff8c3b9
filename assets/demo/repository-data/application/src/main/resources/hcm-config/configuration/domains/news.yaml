definitions:
  config:
    /hippo:configuration/hippo:domains/news:
      jcr:primaryType: hipposys:domain
      hipposys:description: The news articles.
      /articles:
        jcr:primaryType: hipposys:domainrule
        /below-news:
          jcr:primaryType: hipposys:facetrule
          hipposys:equals: true
          hipposys:facet: jcr:path
          hipposys:type: Reference
          hipposys:value: /content/documents/news
      /author:
        jcr:primaryType: hipposys:authrole
        hipposys:groups:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: []
        hipposys:role: author
        hipposys:userrole:
          .meta:category: system
          value: acme.news.author
        hipposys:users:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: []
      /editor:
        jcr:primaryType: hipposys:authrole
        hipposys:groups:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: []
        hipposys:role: editor
        hipposys:userrole:
          .meta:category: system
          value: acme.news.editor
        hipposys:users:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: []
      /unlocker:
        jcr:primaryType: hipposys:authrole
        hipposys:groups:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: [news-editors]
        hipposys:role: unlocker
        hipposys:users:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: []
