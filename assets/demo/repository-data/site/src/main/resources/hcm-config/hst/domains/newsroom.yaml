definitions:
  config:
    /hst:hst/hst:domains/newsroom:
      jcr:primaryType: hipposys:domain
      hipposys:description: The newsroom channel.
      /channel:
        jcr:primaryType: hipposys:domainrule
        /below-newsroom:
          jcr:primaryType: hipposys:facetrule
          hipposys:equals: true
          hipposys:facet: jcr:path
          hipposys:type: Reference
          hipposys:value: /hst:configurations/newsroom
      /channel-webmaster:
        jcr:primaryType: hipposys:authrole
        hipposys:groups:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: [news-editors]
        hipposys:role: channel-webmaster
        hipposys:users:
          .meta:category: system
          .meta:add-new-system-values: true
          type: string
          value: []
