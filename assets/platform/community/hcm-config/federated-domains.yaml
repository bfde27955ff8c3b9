definitions:
  config:
    /webfiles/webfiles:domains:
      jcr:primaryType: hipposys:federateddomainfolder
      /webfiles:
        jcr:primaryType: hipposys:domain
        hipposys:description: The web files of all sites.
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readonly
          hipposys:userrole:
            .meta:category: system
            value: xm.webfiles.reader
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /webfiles:
          jcr:primaryType: hipposys:domainrule
          /webfiles-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /
          /exclude-webfiles-domains-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: false
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /webfiles:domains
    /formdata/hst:domains:
      jcr:primaryType: hipposys:federateddomainfolder
      /formdata:
        jcr:primaryType: hipposys:domain
        hipposys:description: Submitted forms.
        /readwrite:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readwrite
          hipposys:userrole:
            .meta:category: system
            value: xm.form.writer
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /formdata:
          jcr:primaryType: hipposys:domainrule
          /formdata-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /
          /exclude-hst-domains-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: false
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hst:domains
