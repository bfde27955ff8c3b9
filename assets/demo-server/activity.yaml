# What has happened on the sample's server. Times count back from the moment that the sample is opened.
days-in-log: 400
days-since-last-login:
  admin: 45
  architect: 9
  auditor: 30
  cms-manager: 2
  contractor: 12
  former-editor: 260
  helpdesk: 1
  it-manager: 20
  news-author: 1
  news-editor: 1
  news-intern: 130
  night-editor: 3
  translator: 5
imported-content:
  - /content/documents/administration
  - /content/documents/jobs
  - /content/documents/news
  - /content/documents/sports
  - /content/gallery/news
  - /content/gallery/sports
folders:
  hippostd:folder:
    - /content/documents
    - /content/documents/administration
    - /content/documents/events
    - /content/documents/jobs
    - /content/documents/news
    - /content/documents/news/2025
    - /content/documents/news/2026
    - /content/documents/news/embargoed
    - /content/documents/sports
    - /content/documents/sports/results
  hippogallery:stdImageGallery:
    - /content/gallery
    - /content/gallery/events
    - /content/gallery/news
    - /content/gallery/sports
  hippogallery:stdAssetGallery:
    - /content/assets
