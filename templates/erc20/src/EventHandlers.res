/** The zero address, which stands for a mint or a burn, has no account. */
let accountId = address =>
  address == Ethers.Constants.zeroAddress ? None : Some(address->Address.toString)

let balanceOf = (account: option<Entities.Account.t>) =>
  account->Belt.Option.mapWithDefault(0n, ({balance}) => balance)

Handlers.ERC20.Transfer.handlerWithLoader({
  // The loaders of a whole batch of events share one database query.
  loader: ({event, context}) =>
    Js.Promise2.all2((
      context.account.get(event.params.from->Address.toString),
      context.account.get(event.params.to->Address.toString),
    )),
  // Handlers run one by one in chain order, and `loaderReturn` includes every earlier write.
  handler: async ({event, context, loaderReturn: (sender, receiver)}) => {
    let {from, to, value} = event.params
    let moved = from == to ? 0n : value

    accountId(from)->Belt.Option.forEach(id =>
      context.account.set({id, balance: balanceOf(sender)->BigInt.sub(moved)})
    )
    accountId(to)->Belt.Option.forEach(id =>
      context.account.set({id, balance: balanceOf(receiver)->BigInt.add(moved)})
    )

    context.transfer.set({
      id: [event.block.number, event.logIndex]->Js.Array2.joinWith("-"),
      from_id: accountId(from),
      to_id: accountId(to),
      value,
      blockNumber: event.block.number,
      timestamp: Js.Date.fromFloat(event.block.timestamp->Belt.Int.toFloat *. 1000.),
    })
  },
})

Handlers.ERC20.Approval.handlerWithLoader({
  loader: ({event, context}) => context.account.get(event.params.owner->Address.toString),
  handler: async ({event, context, loaderReturn: account}) => {
    let owner = event.params.owner->Address.toString
    let spender = event.params.spender->Address.toString

    // An address can approve a spender before it has ever held the token.
    if account == None {
      context.account.set({id: owner, balance: 0n})
    }
    context.approval.set({
      id: `${owner}-${spender}`,
      owner_id: owner,
      spender,
      value: event.params.value,
    })
  },
})
