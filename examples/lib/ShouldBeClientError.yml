executor: ShouldBeClientError
steps:
  - assertions:
      - a ShouldBeBetweenOrEqual 400 499
