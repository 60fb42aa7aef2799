version: v2
lint:
  use:
    - STANDARD
  except:
    # Services are named for what they do, and Get answers with the item itself, as it does over HTTP.
    - SERVICE_SUFFIX
    - RPC_RESPONSE_STANDARD_NAME
breaking:
  use:
    - FILE
