/content/documents/administration:
  jcr:primaryType: hippostd:folder
  jcr:mixinTypes: ['mix:referenceable']
  /contact:
    jcr:primaryType: hippo:handle
    jcr:mixinTypes: ['mix:referenceable']
    /contact[1]:
      jcr:primaryType: acme:article
      acme:title: Contact
      hippo:availability: [preview]
      hippostd:state: unpublished
    /contact[2]:
      jcr:primaryType: acme:article
      acme:title: Contact
      hippo:availability: [live]
      hippostd:state: published
