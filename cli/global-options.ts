/** The flags that every command takes. Read them with `command.optsWithGlobals<GlobalOptions>()`. */
export type GlobalOptions = {
  readonly directory?: string;
  readonly config?: string;
  readonly outputDirectory?: string;
};
