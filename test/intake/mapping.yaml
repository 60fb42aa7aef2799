entities:
  - topic: shop.public.products
    format: debezium
    type: product
    id: id
    revision: version
    sourceLocale: { value: en }
    fields:
      name: title
      description: body
    attributes:
      price: { path: price, as: number }
  # Nobody ever creates this topic, and that must hold up no other.
  - topic: absent
    type: product
    id: id

translations:
  - topic: shop.public.products
    format: debezium
    type: product
    id: id
    locale: { value: de }
    fields: { name: title_de }
