definitions:
  config:
    /hippo:configuration/hippo:domains:
      jcr:primaryType: hipposys:domainfolder
      /everywhere:
        jcr:primaryType: hipposys:domain
        hipposys:description: Every node.
        /all-nodes:
          jcr:primaryType: hipposys:domainrule
          /match-all-types:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:primaryType
            hipposys:type: Name
            hipposys:value: '*'
        /admin:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: admin
          hipposys:userrole:
            .meta:category: system
            value: xm.repository.admin
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readonly
          hipposys:userrole:
            .meta:category: system
            value: xm.repository.reader
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /content:
        jcr:primaryType: hipposys:domain
        hipposys:description: Documents, images and assets.
        /content-domain:
          jcr:primaryType: hipposys:domainrule
          /content-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /content
        /author:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: author
          hipposys:userrole:
            .meta:category: system
            value: xm.content.author
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /editor:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: editor
          hipposys:userrole:
            .meta:category: system
            value: xm.content.editor
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /admin:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: admin
          hipposys:userrole:
            .meta:category: system
            value: xm.content.admin
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readonly
          hipposys:userrole:
            .meta:category: system
            value: xm.content.viewer
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /defaultread:
        jcr:primaryType: hipposys:domain
        hipposys:description: What every user must be able to read.
        /hippo-translations-domain:
          jcr:primaryType: hipposys:domainrule
          /hippo-translations-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:translations
        /hippo-derivatives:
          jcr:primaryType: hipposys:domainrule
          /hippo-derivatives-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:derivatives
        /domain-hippolog:
          jcr:primaryType: hipposys:domainrule
          /hippolog-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:log
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: [everybody]
          hipposys:role: readonly
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /draft-document-holder-readwrite:
        jcr:primaryType: hipposys:domain
        hipposys:description: The drafts that a user is holding.
        /holder-domain:
          jcr:primaryType: hipposys:domainrule
          /if-holder:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: hippostd:holder
            hipposys:type: String
            hipposys:value: __user__
          /draft-only:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: hippostd:state
            hipposys:type: String
            hipposys:value: draft
        /readwrite:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: [everybody]
          hipposys:role: readwrite
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /non-publishable-readwrite:
        jcr:primaryType: hipposys:domain
        hipposys:description: Content without a publication workflow, such as images.
        /non-publishable-domain:
          jcr:primaryType: hipposys:domainrule
          /content-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /content
          /documents-only:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: hippo:availability
            hipposys:type: String
            hipposys:value: live
          /non-publishable:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: false
            hipposys:facet: nodetype
            hipposys:type: String
            hipposys:value: hippostd:publishable
        /readwrite:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readwrite
          hipposys:userrole:
            .meta:category: system
            value: xm.content.author
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /security-user-management:
        jcr:primaryType: hipposys:domain
        hipposys:description: The users and groups.
        /users:
          jcr:primaryType: hipposys:domainrule
          /users-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:users
        /groups:
          jcr:primaryType: hipposys:domainrule
          /groups-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:groups
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readonly
          hipposys:userrole:
            .meta:category: system
            value: xm.security.viewer
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /readwrite:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readwrite
          hipposys:userrole:
            .meta:category: system
            value: xm.security.user-admin
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /versioning:
        jcr:primaryType: hipposys:domain
        hipposys:description: The version history.
        /nt-system:
          jcr:primaryType: hipposys:domainrule
          /type-rep-system:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /jcr:system
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: [everybody]
          hipposys:role: readonly
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
        /editor:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: editor
          hipposys:userrole:
            .meta:category: system
            value: xm.content.editor
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /live-documents:
        jcr:primaryType: hipposys:domain
        hipposys:description: Published content.
        /hippo-document:
          jcr:primaryType: hipposys:domainrule
          /availability-live:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: hippo:availability
            hipposys:filter: true
            hipposys:type: String
            hipposys:value: live
          /exclude-attic:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: false
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /content/attic
          /content-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /content
          /state-not-draft:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: false
            hipposys:facet: hippostd:state
            hipposys:filter: true
            hipposys:type: String
            hipposys:value: draft
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readonly
          hipposys:userrole:
            .meta:category: system
            value: xm.live-documents.reader
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /preview-documents:
        jcr:primaryType: hipposys:domain
        hipposys:description: Content as the preview shows it.
        /hippo-document:
          jcr:primaryType: hipposys:domainrule
          /availability-preview:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: hippo:availability
            hipposys:filter: true
            hipposys:type: String
            hipposys:value: preview
          /exclude-attic:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: false
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /content/attic
          /content-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /content
          /state-not-draft:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: false
            hipposys:facet: hippostd:state
            hipposys:filter: true
            hipposys:type: String
            hipposys:value: draft
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readonly
          hipposys:userrole:
            .meta:category: system
            value: xm.preview-documents.reader
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /frontend-config:
        jcr:primaryType: hipposys:domain
        hipposys:description: What the CMS and Console read to build their screens.
        /frontend-config:
          jcr:primaryType: hipposys:domainrule
          /frontend-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:frontend
        /hippo-namespaces:
          jcr:primaryType: hipposys:domainrule
          /hippo-namespaces-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:namespaces
        /hippo-queries:
          jcr:primaryType: hipposys:domainrule
          /queries-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:queries
        /hippo-workflows:
          jcr:primaryType: hipposys:domainrule
          /workflow-and-descendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:workflows
        /readonly:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: readonly
          hipposys:userrole:
            .meta:category: system
            value: xm.frontend-config.reader
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
      /autoexport-config:
        jcr:primaryType: hipposys:domain
        hipposys:description: The settings of auto-export.
        /autoexport-config:
          jcr:primaryType: hipposys:domainrule
          /autoexport-config-and-decendants:
            jcr:primaryType: hipposys:facetrule
            hipposys:equals: true
            hipposys:facet: jcr:path
            hipposys:type: Reference
            hipposys:value: /hippo:configuration/hippo:modules/autoexport/hippo:moduleconfig
        /modify-console-user:
          jcr:primaryType: hipposys:authrole
          hipposys:groups:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
          hipposys:role: modify
          hipposys:userrole:
            .meta:category: system
            value: xm.console.user
          hipposys:users:
            .meta:category: system
            .meta:add-new-system-values: true
            value: []
