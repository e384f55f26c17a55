---
submission_501:
  :submitters:
  - :name: Ada Lovelace
    :sid: '0071'
    :email: ada@example.org
  - :name: "Se\xE1n O'Neil"
    :sid:
    :email: sean@example.org
  :created_at: 2026-03-01 12:00:00.000000000 Z
  :results:
    output: |-
      :submitters:
      - :name: Printed by a program
    tests:
    - output: !binary |-
        /w==
  :history:
  - :submitters:
    - :name: An earlier team
submission_502:
  :submitters:
  - :name: Grace Hopper
    :sid: 72
submission_503:
  :submitters:
  - :name: !binary |-
      QWxhbiBU
      dXJpbmc=
    :sid: !!binary NzM=
