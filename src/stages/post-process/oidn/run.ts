import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Frame } from '../../../domain/frame.js';
import { killAtExit } from '../../../formats/files/at-exit.js';

export interface OidnRequest extends Pick<Frame, 'width' | 'height' | 'color' | 'albedo' | 'normal' | 'encoded'> {
  readonly library: string;
  /** 0 for all cores. */
  readonly threads: number;
}

export type OidnReply = { readonly color: Float32Array } | { readonly failure: string };

/** Conda's build needs the C++ runtime that lies beside it, but Node has loaded the system's before any script runs. */
function environmentFor(library: string): NodeJS.ProcessEnv {
  const runtime = join(dirname(library), 'libstdc++.so.6');
  const folders = [dirname(library), process.env.LD_LIBRARY_PATH].filter(Boolean);
  return existsSync(runtime) ? { ...process.env, LD_LIBRARY_PATH: folders.join(':') } : process.env;
}

/** Denoises in a process of its own, which also means that a crash in the library cannot take the render with it. */
export function runOidn(request: OidnRequest): Promise<Float32Array> {
  return new Promise((resolve, reject) => {
    const child = fork(new URL('./child.js', import.meta.url), {
      env: environmentFor(request.library),
      execArgv: [],
      // In a group of its own, so that Ctrl-C reaches only us, and the picture is still finished.
      detached: process.platform !== 'win32',
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    killAtExit(child);
    let stderr = '';
    child.stderr?.on('data', (text) => {
      stderr += text;
    });
    child.once('message', (reply: OidnReply) => {
      child.kill();
      if ('color' in reply) resolve(reply.color);
      else reject(new Error(reply.failure));
    });
    child.on('error', reject);
    child.once('close', (code, signal) => {
      reject(new Error(`${request.library} stopped with ${signal ?? `status ${code}`} ${stderr.split('\n')[0]}`));
    });
    child.send(request);
  });
}
