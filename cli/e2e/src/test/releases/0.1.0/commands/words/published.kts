val published = "published"
