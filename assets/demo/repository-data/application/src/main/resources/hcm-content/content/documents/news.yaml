/content/documents/news:
  jcr:primaryType: hippostd:folder
  jcr:mixinTypes: ['mix:referenceable']
  /2026:
    jcr:primaryType: hippostd:folder
    jcr:mixinTypes: ['mix:referenceable']
    /annual-report:
      jcr:primaryType: hippo:handle
      jcr:mixinTypes: ['mix:referenceable']
      /annual-report[1]:
        jcr:primaryType: acme:article
        acme:title: Annual report
        hippo:availability: []
        hippostd:holder: news-author
        hippostd:state: draft
      /annual-report[2]:
        jcr:primaryType: acme:article
        acme:title: Annual report
        hippo:availability: [preview]
        hippostd:state: unpublished
    /new-office:
      jcr:primaryType: hippo:handle
      jcr:mixinTypes: ['mix:referenceable']
      /new-office[1]:
        jcr:primaryType: acme:article
        acme:title: A new office
        hippo:availability: [preview]
        hippostd:state: unpublished
      /new-office[2]:
        jcr:primaryType: acme:article
        acme:title: A new office
        hippo:availability: [live]
        hippostd:state: published
  /embargoed:
    jcr:primaryType: hippostd:folder
    jcr:mixinTypes: ['mix:referenceable']
    /merger:
      jcr:primaryType: hippo:handle
      jcr:mixinTypes: ['mix:referenceable']
      /merger[1]:
        jcr:primaryType: acme:article
        acme:title: Merger
        hippo:availability: [preview]
        hippostd:state: unpublished
