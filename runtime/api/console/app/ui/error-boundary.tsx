import { Component, type ReactNode } from "react";
import { messageOf } from "../../../../model/errors.js";
import { Placeholder } from "./placeholder.js";

type State = { readonly message?: string };

/** The usual cause is a part of the page that could not be loaded because the server had stopped. */
export class ErrorBoundary extends Component<{ readonly children: ReactNode }, State> {
  override state: State = {};

  static getDerivedStateFromError(error: unknown): State {
    return { message: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.message === undefined) return this.props.children;
    const reload = (
      <button className="button" onClick={() => location.reload()}>
        Reload
      </button>
    );
    return (
      <Placeholder icon="alert" title="This page could not be shown" action={reload}>
        {this.state.message}
      </Placeholder>
    );
  }
}
