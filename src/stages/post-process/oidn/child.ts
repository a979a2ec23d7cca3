// The process that calls Open Image Denoise's C interface (version 2). It answers one request.
import { messageOf } from '../../../domain/errors.js';
import type { OidnReply, OidnRequest } from './run.js';

const CPU_DEVICE = 1;
const FLOAT3 = 3;

interface Foreign {
  load(path: string): { func(declaration: string): (...values: unknown[]) => unknown };
}

async function loadKoffi(): Promise<Foreign> {
  // Not a literal, so that the project also compiles where this optional dependency is not installed.
  const name: string = 'koffi';
  try {
    return (await import(name)).default;
  } catch {
    throw new Error('the optional package koffi cannot be loaded; install it with "npm install koffi"');
  }
}

async function denoise(request: OidnRequest): Promise<Float32Array> {
  const { width, height, color, albedo, normal, encoded } = request;
  const library = (await loadKoffi()).load(request.library);
  const call = (declaration: string, ...values: unknown[]): unknown => library.func(declaration)(...values);
  const checkDevice = (device: unknown): void => {
    const message = [null];
    if (call('int oidnGetDeviceError(void *, _Out_ const char **)', device, message)) throw new Error(`${message[0]}`);
  };

  const device = call('void *oidnNewDevice(int)', CPU_DEVICE);
  checkDevice(device);
  call('void oidnSetDeviceInt(void *, const char *, int)', device, 'numThreads', request.threads);
  call('void oidnSetDeviceBool(void *, const char *, bool)', device, 'setAffinity', false);
  call('void oidnCommitDevice(void *)', device);
  checkDevice(device);

  const filter = call('void *oidnNewFilter(void *, const char *)', device, 'RT');
  const output = new Float32Array(color.length);
  // The network takes normals only together with albedo. The images live in the library's own buffers, since the
  // address of a JavaScript array is good for one call only.
  const buffers = Object.entries({ output, color, albedo, normal: albedo && normal }).flatMap(([name, data]) => {
    if (!data) return [];
    const buffer = call('void *oidnNewBuffer(void *, size_t)', device, data.byteLength);
    call('void oidnWriteBuffer(void *, size_t, size_t, const void *)', buffer, 0, data.byteLength, data);
    call(
      'void oidnSetFilterImage(void *, const char *, void *, int, size_t, size_t, size_t, size_t, size_t)',
      ...[filter, name, buffer, FLOAT3, width, height, 0, 0, 0],
    );
    return [buffer];
  });
  call('void oidnSetFilterBool(void *, const char *, bool)', filter, encoded ? 'srgb' : 'hdr', true);
  call('void oidnCommitFilter(void *)', filter);
  call('void oidnExecuteFilter(void *)', filter);
  call('void oidnReadBuffer(void *, size_t, size_t, void *)', buffers[0], 0, output.byteLength, output);
  checkDevice(device);
  return output;
}

async function answer(request: OidnRequest): Promise<OidnReply> {
  try {
    return { color: await denoise(request) };
  } catch (thrown) {
    return { failure: messageOf(thrown) };
  }
}

// Listening on keeps the channel open until the parent has the reply, or is gone.
process.on('message', async (request: OidnRequest) => process.send?.(await answer(request)));
