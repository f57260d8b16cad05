import type { Server } from "node:http";
import { WebSocketServer } from "ws";
import { GRAPHQL_PATH, pathOf } from "./http-routes.js";
import type { Service } from "./service.js";
import { chooseProtocol } from "./socket-protocols.js";
import { SocketSession } from "./socket-session.js";

export type Sockets = {
  /** Ends every subscription, and asks the clients to close. */
  close(): void;
  /** Cuts off those that have not. */
  terminate(): void;
};

const GOING_AWAY = 1001;

export function acceptSockets(server: Server, service: Service): Sockets {
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: service.limits.bodyBytes,
    handleProtocols: (offered) => offered.has(chooseProtocol(offered).name) && chooseProtocol(offered).name,
    verifyClient: ({ req }, accept) => accept(pathOf(req) === GRAPHQL_PATH, 404),
  });
  const sessions = new Set<SocketSession>();
  const count = { running: 0 };
  server.on("upgrade", (request, stream, head) => {
    sockets.handleUpgrade(request, stream, head, (socket) => {
      const session = new SocketSession(socket, request.headers, service, count);
      sessions.add(session);
      socket.once("close", () => sessions.delete(session));
    });
  });
  return {
    close() {
      sockets.close();
      for (const session of sessions) session.close(GOING_AWAY, "The server is shutting down");
    },
    terminate() {
      for (const socket of sockets.clients) socket.terminate();
    },
  };
}
