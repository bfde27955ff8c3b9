definitions:
  config:
    /hippo:configuration/hippo:roles/targeting-viewer:
      jcr:primaryType: hipposys:role
      hipposys:description: An enterprise role. Its privileges are not public, so none are listed.
      hipposys:system: true
    /hippo:configuration/hippo:roles/targeting-editor:
      jcr:primaryType: hipposys:role
      hipposys:description: An enterprise role. Its privileges are not public, so none are listed.
      hipposys:system: true
    /hippo:configuration/hippo:roles/project-viewer:
      jcr:primaryType: hipposys:role
      hipposys:description: An enterprise role. Its privileges are not public, so none are listed.
      hipposys:system: true
    /hippo:configuration/hippo:roles/project-editor:
      jcr:primaryType: hipposys:role
      hipposys:description: An enterprise role. Its privileges are not public, so none are listed.
      hipposys:system: true
    /hippo:configuration/hippo:roles/project-admin:
      jcr:primaryType: hipposys:role
      hipposys:description: An enterprise role. Its privileges are not public, so none are listed.
      hipposys:system: true
