open Runner
open TestHelpers

let alice = Addresses.mockAddresses[0]
let bob = Addresses.mockAddresses[1]

test("each change in a block gets a row of its own", async () => {
  let db = await MockDb.createMockDb().processEvents([
    MyContract.ValueChanged.createMockEvent({
      author: alice,
      value: 1n,
      mockEventData: {logIndex: 0},
    }),
    MyContract.ValueChanged.createMockEvent({author: bob, value: 2n, mockEventData: {logIndex: 1}}),
  ])

  let changes = db.entities.change.getAll()->Belt.Array.map(({author, value}) => (author, value))
  deepEqual(changes, [(alice->Address.toString, 1n), (bob->Address.toString, 2n)])
})
