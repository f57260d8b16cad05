import type { Command } from "commander";
import type { GlobalOptions } from "../global-options.js";

export function define(command: Command): void {
  command.description("manage the development containers and the tables");
  const options = (): GlobalOptions => command.optsWithGlobals<GlobalOptions>();

  const docker = command.command("docker").description("PostgreSQL and Hasura in Docker");
  docker
    .command("up")
    .description("start them; dev, start and db-migrate then use them")
    .action(async () => {
      const { startContainers } = await import("../docker/containers.js");
      const { containerOptions } = await import("../docker/container-options.js");
      await startContainers(containerOptions(options()));
    });
  docker
    .command("down")
    .description("remove them, and keep their data")
    .action(async () => {
      const { removeContainers } = await import("../docker/containers.js");
      const { containerOptions } = await import("../docker/container-options.js");
      const project = containerOptions(options());
      if (!(await removeContainers(project, "keep-data"))) project.logger.info("This project has no containers.");
    });

  const tables = command.command("db-migrate").description("the project's tables, in the database that it uses");
  tables
    .command("up")
    .description("create them, or check that they fit the project")
    .action(async () => (await import("../docker/migrate.js")).migrateUp(options(), { reset: false }));
  tables
    .command("down")
    .description("drop them, with their rows")
    .action(async () => (await import("../docker/migrate.js")).migrateDown(options()));
  tables
    .command("setup")
    .description("delete their rows and make them fit the project")
    .action(async () => (await import("../docker/migrate.js")).migrateUp(options(), { reset: true }));
}
