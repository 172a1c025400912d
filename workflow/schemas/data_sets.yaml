type: object
propertyNames:
  pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$"
  fault: a name goes into file names, so it may hold only letters, digits, - and _
additionalProperties:
  type: object
  allOf:
    - oneOf: [required: [download], required: [path], required: [rdataset, column, sha256]]
      fault: give one source, which is path, download, or rdataset with column and sha256
  properties:
    title: { type: string }
    download: { type: string }
    path: { type: string }
    rdataset: { type: string, pattern: "^[^/]+/[^/]+$" }
    sha256: { type: string, pattern: "^[0-9a-f]{64}$" }
    column: { type: string }
    read: # further arguments of sarfima.read_series
      type: object
      properties:
        time: { type: [string, array, boolean] }
        date_order: { type: string }
        timezone: { type: string }
        repeated: { type: string }
        decimal: { type: string }
        missing: { type: [string, number, array] }
        delimiter: { type: string }
        encoding: { type: string }
        sheet: { type: string }
        skip: { type: integer }
        wrapped: { type: boolean }
        layout: { type: string }
        time_unit: { type: string }
        series: { type: [string, integer, array] }
        table: { type: [string, integer] }
    count_every: { type: string }
    first: { type: integer, minimum: 1 }
    application:
      type: [object, "null"]
      required: [periods]
      properties:
        periods: { type: array, minItems: 1, uniqueItems: true, items: { type: integer, minimum: 2 } }
        orders: { type: array, minItems: 2, maxItems: 2, items: { type: integer, minimum: 0 } }
        transform: { enum: [log, none] }
