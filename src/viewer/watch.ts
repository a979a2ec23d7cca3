import type { Session } from '../pipeline/session.js';

/** The session with its live page, if the options ask for one. The server is loaded only then. */
export async function watched(session: Session): Promise<Session> {
  const { view = false } = session.options;
  if (view === false) return session;
  const { serveView } = await import('./server.js');
  return { ...session, view: await serveView(session, view === true ? 0 : view) };
}
