definitions:
  config:
    /hippo:configuration/hippo:security:
      jcr:primaryType: hipposys:securityfolder
      /internal:
        jcr:primaryType: hipposys:securityprovider
        /hipposys:userprovider:
          jcr:primaryType: hipposys:userprovider
          hipposys:dirlevels: 0
        /hipposys:groupprovider:
          jcr:primaryType: hipposys:groupprovider
          hipposys:dirlevels: 0
      /hipposys:accessmanager:
        jcr:primaryType: hipposys:accessmanager
        hipposys:permissioncachesize: 20000
