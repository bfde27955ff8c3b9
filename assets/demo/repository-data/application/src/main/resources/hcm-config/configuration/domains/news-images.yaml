# The group name below is mistyped on purpose, so that the Problems screen has something to mend.
definitions:
  config:
    /hippo:configuration/hippo:domains/news-images:
      jcr:primaryType: hipposys:domain
      hipposys:description: The images that go with the news.
      /gallery:
        jcr:primaryType: hipposys:domainrule
        /below-news:
          jcr:primaryType: hipposys:facetrule
          hipposys:equals: true
          hipposys:facet: jcr:path
          hipposys:type: Reference
          hipposys:value: /content/gallery/news
      /readwrite:
        jcr:primaryType: hipposys:authrole
        hipposys:groups:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: [news-editors, news-author]
        hipposys:role: readwrite
        hipposys:users:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: []
