definitions:
  config:
    /hippo:configuration/hippo:roles/unlocker:
      jcr:primaryType: hipposys:role
      hipposys:description: Unlocks a draft that someone else holds.
      hipposys:privileges: ['hippo:unlocker']
      hipposys:roles: [readonly]
