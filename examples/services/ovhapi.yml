# The endpoint and the keys come from OVH_* variables or from ovh.conf.
name: An OVHcloud account
testcases:
  - name: knows who is calling
    steps:
      - type: ovhapi
        path: /me
        assertions:
          - result.statuscode ShouldEqual 200
          - result.bodyjson.nichandle ShouldEndWith -ovh
      - type: ovhapi
        path: /me
        noAuth: true
        assertions:
          - result.statuscode ShouldEqual 401
