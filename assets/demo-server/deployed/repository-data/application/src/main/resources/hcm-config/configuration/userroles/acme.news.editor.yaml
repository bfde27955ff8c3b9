definitions:
  config:
    /hippo:configuration/hippo:userroles/acme.news.editor:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Drafts and publishes news articles.
      hipposys:userroles: [acme.news.author]
