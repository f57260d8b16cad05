open Runner
open TestHelpers

let user = Addresses.defaultAddress
let address = user->Address.toString

// A mock database never changes, so all tests can start from this one.
let empty = MockDb.createMockDb()

let greet = (greeting, mockEventData) =>
  Greeter.NewGreeting.createMockEvent({user, greeting, mockEventData})

test("a user has a count of greetings, and the latest one", async () => {
  let db = await empty.processEvents([
    greet("gm", {chainId: 137, logIndex: 0}),
    greet("gn", {chainId: 137, logIndex: 1}),
  ])

  deepEqual(
    db.entities.user.getAll(),
    [
      {
        id: `137-${address}`,
        chainId: 137,
        address,
        latestGreeting: Some("gn"),
        numberOfGreetings: 2,
      },
    ],
  )
  deepEqual(db.entities.greeting.getAll()->Array.length, 2)
})

test("clearing a greeting leaves the other chain alone", async () => {
  let greeted = await empty.processEvents([
    greet("gm", {chainId: 137}),
    greet("gn", {chainId: 59144}),
  ])
  let event = Greeter.ClearGreeting.createMockEvent({user, mockEventData: {chainId: 137}})
  let db = await greeted.processEvents([event])

  let latest =
    db.entities.user.getAll()->Belt.Array.map(user => (user.chainId, user.latestGreeting))
  deepEqual(latest, [(137, None), (59144, Some("gn"))])
})

test("clearing creates no user", async () => {
  let db = await empty.processEvents([Greeter.ClearGreeting.createMockEvent({user: user})])

  deepEqual(db.entities.user.getAll(), [])
})
