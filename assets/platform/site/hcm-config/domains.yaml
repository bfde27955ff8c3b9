definitions:
  config:
    /hst:hst/hst:domains:
      .meta:residual-child-node-category: system
      jcr:primaryType: hipposys:federateddomainfolder
      /hstconfig:
        jcr:primaryType: hipposys:domain
        hipposys:description: The configuration of one site.
        /channel-admin:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: channel-admin
          hipposys:userrole:
            .meta:category: system
            value: xm.channel.admin
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /channel-webmaster:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: channel-webmaster
          hipposys:userrole:
            .meta:category: system
            value: xm.channel.webmaster
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /channel-viewer:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: channel-viewer
          hipposys:userrole:
            .meta:category: system
            value: xm.channel.viewer
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /hstconfig:
          jcr:primaryType: hipposys:domainrule
          /hstconfig-and-descendants:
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
