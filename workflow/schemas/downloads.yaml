type: object
propertyNames: { pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$" }
additionalProperties:
  type: object
  required: [file, sha256] # With no url, only a mirror or the user can supply it.
  properties:
    file: { type: string, pattern: "^\\w[\\w.-]*(/\\w[\\w.-]*)*$" }
    url: { type: string, pattern: "^(https?|ftp)://" }
    sha256: { type: string, pattern: "^[0-9a-f]{64}$" }
