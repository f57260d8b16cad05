import { LibraryContract } from "generated";
import { LibraryContract_Lent_handler, LibraryContract_Lent_loader } from "../generated/src/Handlers.gen";
import { BookEntity, LibraryContract_LentEvent_handlerContext, authorEntity, eventLog } from "generated/src/Types.gen";

const placeOf = (event: eventLog<{ reader: string }>): string => `${event.transactionHash} by ${event.params.reader}`;

function publisherOf(context: LibraryContract_LentEvent_handlerContext, book: BookEntity): string | undefined {
  const author: authorEntity = context.Book.getAuthor(book);
  return context.Author.getPublisher(author)?.name;
}

LibraryContract_Lent_loader(({ event, context }) => {
  context.Book.lentLoad(event.params.book.toString(), { loadAuthor: { loadPublisher: true } });
  context.Book.othersLoad(event.params.alsoRead.map(String));
  context.Publisher.load("1");
});

LibraryContract_Lent_handler(({ event, context }) => {
  const { lent, others } = context.Book;
  if (lent === undefined) return;
  context.Book.set({ ...lent, loans: lent.loans + others.length });
  context.log.info(`${placeOf(event)} in ${event.blockNumber}, from ${publisherOf(context, lent)}`);
});

LibraryContract.BranchOpened.loader(({ event, context }) => {
  context.contractRegistration.addLibrary(event.params.branch);
});

LibraryContract.BranchOpened.handlerAsync(async ({ context }) => {
  const book = await context.Book.get("1");
  if (book) context.Author.deleteUnsafe((await context.Book.getAuthor(book)).id);
});
