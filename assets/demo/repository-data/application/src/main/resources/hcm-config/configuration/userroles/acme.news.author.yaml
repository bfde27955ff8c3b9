definitions:
  config:
    /hippo:configuration/hippo:userroles/acme.news.author:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Drafts news articles.
      hipposys:userroles: [xm.cms.user, xm.dashboard.user, xm.content.user, acme.site.viewer]
