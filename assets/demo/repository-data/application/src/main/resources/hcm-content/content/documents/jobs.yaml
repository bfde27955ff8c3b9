/content/documents/jobs:
  jcr:primaryType: hippostd:folder
  jcr:mixinTypes: ['mix:referenceable']
  /welder:
    jcr:primaryType: hippo:handle
    jcr:mixinTypes: ['mix:referenceable']
    /welder[1]:
      jcr:primaryType: acme:vacancy
      acme:title: Welder
      hippo:availability: [preview]
      hippostd:state: unpublished
    /welder[2]:
      jcr:primaryType: acme:vacancy
      acme:title: Welder
      hippo:availability: [live]
      hippostd:state: published
