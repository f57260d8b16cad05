open Runner
open TestHelpers

let alice = Addresses.mockAddresses[0]
let bob = Addresses.mockAddresses[1]
let nobody = Ethers.Constants.zeroAddress

let account = (address, balance): Entities.Account.t => {id: address->Address.toString, balance}

// A mock database never changes, so all tests can start from this one.
let funded = MockDb.createMockDb().entities.account.set(account(alice, 100n))

test("a transfer moves its value", async () => {
  let event = ERC20.Transfer.createMockEvent({from: alice, to: bob, value: 30n})
  let db = await funded.processEvents([event])

  deepEqual(db.entities.account.getAll(), [account(alice, 70n), account(bob, 30n)])
})

test("a transfer to oneself changes no balance", async () => {
  let event = ERC20.Transfer.createMockEvent({from: alice, to: alice, value: 30n})
  let db = await funded.processEvents([event])

  deepEqual(db.entities.account.getAll(), [account(alice, 100n)])
})

test("mints and burns give the zero address no account", async () => {
  let db = await funded.processEvents([
    ERC20.Transfer.createMockEvent({
      from: nobody,
      to: alice,
      value: 5n,
      mockEventData: {logIndex: 0},
    }),
    ERC20.Transfer.createMockEvent({
      from: alice,
      to: nobody,
      value: 20n,
      mockEventData: {logIndex: 1},
    }),
  ])

  deepEqual(db.entities.account.getAll(), [account(alice, 85n)])
  deepEqual(db.entities.transfer.getAll()->Array.length, 2)
})

test("an approval leaves its owner's balance alone", async () => {
  let event = ERC20.Approval.createMockEvent({owner: alice, spender: bob, value: 7n})
  let db = await funded.processEvents([event])

  deepEqual(db.entities.account.getAll(), [account(alice, 100n)])
  deepEqual(db.entities.approval.getAll()->Belt.Array.map(({value}) => value), [7n])
})
