/content/documents/sports:
  jcr:primaryType: hippostd:folder
  jcr:mixinTypes: ['mix:referenceable']
  /results:
    jcr:primaryType: hippostd:folder
    jcr:mixinTypes: ['mix:referenceable']
    /company-run:
      jcr:primaryType: hippo:handle
      jcr:mixinTypes: ['mix:referenceable']
      /company-run[1]:
        jcr:primaryType: acme:article
        acme:title: The company run
        hippo:availability: [preview]
        hippostd:state: unpublished
      /company-run[2]:
        jcr:primaryType: acme:article
        acme:title: The company run
        hippo:availability: [live]
        hippostd:state: published
