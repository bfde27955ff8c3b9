definitions:
  config:
    /hippo:configuration/hippo:frontend/cms/cms-admin/users:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.security.viewer
    /hippo:configuration/hippo:frontend/cms/cms-admin/groups:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.security.viewer
    /hippo:configuration/hippo:frontend/cms/cms-admin/userroles:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.security.viewer
    /hippo:configuration/hippo:frontend/cms/cms-admin/permissions:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.security.viewer
    /hippo:configuration/hippo:frontend/cms/cms-browser/configurationTreeLoader:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.system.admin
    /hippo:configuration/hippo:frontend/cms/cms-static/dashboardPerspective:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.dashboard.user
    /hippo:configuration/hippo:frontend/cms/cms-static/channelManagerLoader:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.channel.user
    /hippo:configuration/hippo:frontend/cms/cms-static/browserPerspective:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.content.user
    /hippo:configuration/hippo:frontend/cms/cms-static/reportsPerspective:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.report.user
    /hippo:configuration/hippo:frontend/cms/cms-static/adminLoader:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.system.user
    /hippo:configuration/hippo:frontend/cms/cms-static/systeminfo:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.system.admin
    /hippo:configuration/hippo:frontend/cms/cms-static/systemprops:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.system.admin
    /hippo:configuration/hippo:frontend/cms/cms-static/updater:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.system.admin
    /hippo:configuration/hippo:frontend/cms/hippo-channel-manager/channel-manager-perspective:
      jcr:primaryType: frontend:plugin
      hipposys:userrole: xm.channel.user
