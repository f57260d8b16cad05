import { LibraryContract } from "generated";

LibraryContract.Returned.handler(() => {}); // refused: 'Returned' does not exist

LibraryContract.Lent.loader(({ event, context }) => {
  context.Book.load(event.params.title); // refused: 'title' does not exist
  context.Books.load("1"); // refused: 'Books' does not exist
  context.Book.load("1", { loadEditor: true }); // refused: 'loadEditor' does not exist
  context.Book.get("1"); // refused: 'get' does not exist
});

LibraryContract.BranchOpened.handler(({ event, context }) => {
  context.log.info(event.block); // refused: 'block' does not exist
  context.log.info(context.Book.lent); // refused: 'lent' does not exist
  context.Publisher.set({ id: "1", name: "A", city: "B" }); // refused: 'city' does not exist
});
