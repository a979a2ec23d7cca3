import { existsSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import test from 'ava';
import { animate, decodeScene, render } from 'lumenflow';
import { length, subtract } from '../../dist/domain/matrix.js';
import { orbitOf } from '../../dist/stages/orbit.js';
import { steer } from '../../dist/viewer/steer.js';
import { scratchFolder, until } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { near } from '../support/near.js';
import { cornellBox } from '../support/scenes.js';

const SCENE = cornellBox({ width: 16, height: 16 });

/** Starts `run` with a live view, and waits until it has a picture. */
async function served(t, run) {
  let url;
  const controller = new AbortController();
  t.teardown(() => controller.abort());
  const onView = (address) => {
    url = address;
  };
  const done = run({ view: true, threads: 1, onView, signal: controller.signal });
  const ask = (path, method = 'GET', headers = {}) =>
    new Promise((resolve, reject) => {
      request(url, { path: new URL(url).pathname + path.slice(1), method, headers, agent: false }, (response) =>
        resolve(response.resume().statusCode),
      )
        .on('error', reject)
        .end();
    });
  const status = async () => (await fetch(`${url}status`)).json();
  await until(async () => url && (await status()).picture > 0);
  return { url, done, ask, status };
}

test.serial('it answers only to itself; stopping saves the bits of a render without a view', async (t) => {
  const checkpoint = join(scratchFolder(t), 'c.ckpt');
  const { url, done, ask, status } = await served(t, (options) =>
    render(SCENE, { ...options, spp: 1e8, checkpoint, aovs: ['samples'] }),
  );
  const { hostname, port } = new URL(url);
  t.is(hostname, '127.0.0.1');
  const strangers = [
    { host: `other.test:${port}` },
    { host: `localhost.other.test:${port}` },
    { origin: 'http://other.test' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'cross-site' },
  ];
  for (const headers of strangers) {
    for (const [path, method] of [['/'], ['/picture'], ['/events'], ['/stop', 'POST']])
      t.is(await ask(path, method, headers), 403);
  }
  t.is(await ask('/', 'GET', { host: `localhost:${port}` }), 200);
  for (const path of ['/stop', '/server.js', '/page/../server.js', '/pixel?x=16&y=0']) t.is(await ask(path), 404, path);
  for (const path of ['/picture?layer=width', '/picture?exposure=x']) t.is(await ask(path), 400, path);
  t.is(await ask('/camera?turn=1', 'POST'), 404);
  await t.throwsAsync(render(SCENE, { view: Number(port) }), { name: 'InputError', message: /is in use/ });
  t.is((await status()).phase, 'rendering');
  await ask('/stop', 'POST');
  const frame = await done;
  const [spp] = frame.samples;
  t.is(bitsOf(frame), bitsOf(await render(SCENE, { spp, aovs: ['samples'] })));
  t.true(existsSync(checkpoint));
  await t.throwsAsync(ask('/'), { code: 'ECONNREFUSED' });
});

test.serial('the error falls, also for an integrator whose pixels share photons', async (t) => {
  const { done, ask, status } = await served(t, (options) =>
    render(SCENE, { ...options, spp: 1e8, integrator: 'sppm' }),
  );
  await until(async () => (await status()).spp > 140);
  const { errors } = await status();
  t.true(errors.at(-1)[1] > 0 && errors.at(-1)[1] < errors[0][1] / 2, JSON.stringify(errors));
  await ask('/stop', 'POST');
  await done;
});

test.serial('stopping an animation keeps its whole frames', async (t) => {
  const folder = scratchFolder(t);
  let finished = 0;
  const options = { orbit: true, frames: 1e6, spp: 8, outputs: [join(folder, '%d.png')] };
  const { done, ask } = await served(t, (view) =>
    animate(SCENE, { ...view, ...options }).forEach(() => {
      finished++;
    }),
  );
  await until(() => finished > 0);
  await ask('/stop', 'POST');
  await done;
  t.is(readdirSync(folder).length, finished);
});

test('steering circles the target, and stops short of the pole', async (t) => {
  const { camera } = (await decodeScene({ camera: { position: [0, 1, 4], target: [0, 1, 0] } })).scene;
  const reaches = (move, position) =>
    near(t, length(subtract(steer({ camera, ...orbitOf(camera) }, move).camera.position, position)), 0, 1e-3);
  reaches({ turn: 90, dolly: -1 }, [2, 1, 0]);
  reaches({ tilt: 30 }, [0, 3, Math.sqrt(12)]);
  reaches({ tilt: 500 }, [0, 5, 0.0698]);
  t.throws(() => reaches({ dolly: -2000 }, [0, 1, 0]), { name: 'InputError' });
  reaches({ right: 0.5, up: 0.25 }, [2, 2, 4]);
});

test.serial('the page starts at the caller’s exposure, or else the scene’s', async (t) => {
  for (const exposure of [undefined, 2]) {
    const { done, ask, status } = await served(t, (options) =>
      render({ ...SCENE, exposure: 0.25 }, { ...options, spp: 1e8, exposure }),
    );
    t.is((await status()).exposure, exposure ?? 0.25);
    await ask('/stop', 'POST');
    await done;
  }
});

test.serial('every request needs the secret in the address, which is new for each render', async (t) => {
  const start = () => served(t, (options) => render(SCENE, { ...options, spp: 1e8 }));
  const views = [await start(), await start()];
  const [own, other] = views.map(({ url }) => new URL(url));
  t.regex(own.pathname, /^\/[\da-f]{32}\/$/);
  for (const root of ['/', other.pathname, `${own.pathname.slice(0, -2)}/`]) {
    for (const path of ['', 'status', 'picture', 'events', 'style.css', 'page/main.js', 'stop']) {
      const response = await fetch(own.origin + root + path, { method: path === 'stop' ? 'POST' : 'GET' });
      t.is(response.status, 403, root + path);
      t.false((await response.text()).includes(own.pathname));
    }
  }
  t.is((await views[0].status()).phase, 'rendering');
  for (const { ask, done } of views) await ask('/stop', 'POST').then(() => done);
});
