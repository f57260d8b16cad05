version: 3
endpoint: http://localhost:8080
metadata_directory: metadata
