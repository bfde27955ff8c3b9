definitions:
  config:
    /hippo:configuration/hippo:roles:
      .meta:residual-child-node-category: system
      jcr:primaryType: hipposys:rolefolder
      /readonly:
        jcr:primaryType: hipposys:role
        hipposys:description: Reads.
        hipposys:privileges: ['jcr:read']
        hipposys:system: true
      /modify:
        jcr:primaryType: hipposys:role
        hipposys:description: Reads and changes a node, but cannot remove it.
        hipposys:privileges: ['jcr:read', 'jcr:modifyProperties', 'jcr:addChildNodes', 'jcr:removeChildNodes']
        hipposys:system: true
      /readwrite:
        jcr:primaryType: hipposys:role
        hipposys:description: Reads and writes.
        hipposys:privileges: ['jcr:read', 'jcr:write']
        hipposys:system: true
      /author:
        jcr:primaryType: hipposys:role
        hipposys:description: Drafts documents through workflow.
        hipposys:privileges: ['jcr:read', 'hippo:author']
        hipposys:system: true
      /editor:
        jcr:primaryType: hipposys:role
        hipposys:description: Publishes documents through workflow.
        hipposys:privileges: ['hippo:editor']
        hipposys:roles: [author]
        hipposys:system: true
      /admin:
        jcr:primaryType: hipposys:role
        hipposys:description: Every JCR privilege, and workflow administration.
        hipposys:privileges: ['jcr:all', 'hippo:admin']
        hipposys:roles: [editor]
        hipposys:system: true
      /restuser:
        jcr:primaryType: hipposys:role
        hipposys:description: Calls the repository REST services.
        hipposys:privileges: ['hippo:rest']
        hipposys:system: true
      /channel-admin:
        jcr:primaryType: hipposys:role
        hipposys:description: Administers a channel.
        hipposys:privileges: ['hippo:channel-admin']
        hipposys:roles: [channel-webmaster]
      /channel-webmaster:
        jcr:primaryType: hipposys:role
        hipposys:description: Edits a channel.
        hipposys:privileges: ['hippo:channel-webmaster']
        hipposys:roles: [readwrite, channel-viewer]
      /channel-viewer:
        jcr:primaryType: hipposys:role
        hipposys:description: Looks at a channel.
        hipposys:privileges: ['hippo:channel-viewer']
