// Embree's side of bench/rays.js, on one thread and with its default settings.
//   embree-driver POSITIONS INDICES RAYS
// The files hold floats, 32-bit indices, and six floats a ray. Prints processor seconds and the count of hits as JSON.
#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif
#include <cmath>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <vector>

template <typename T> static std::vector<T> readAll(const char *path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<T> values(file.tellg() / sizeof(T));
  // Embree reads a whole vector at the last vertex.
  values.reserve(values.size() + 4);
  file.seekg(0).read(reinterpret_cast<char *>(values.data()), values.size() * sizeof(T));
  return values;
}

static double seconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

static bool hits(RTCScene scene, const float *ray) {
  RTCRayHit query = {};
  query.ray = {ray[0], ray[1], ray[2], 0, ray[3], ray[4], ray[5], 0, INFINITY, ~0u, 0, 0};
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
#if RTC_VERSION_MAJOR >= 4
  rtcIntersect1(scene, &query);
#else
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene, &context, &query);
#endif
  return query.hit.geomID != RTC_INVALID_GEOMETRY_ID;
}

int main(int count, char **paths) {
  if (count != 4) return 2;
  const auto positions = readAll<float>(paths[1]);
  const auto indices = readAll<unsigned>(paths[2]);
  const auto rays = readAll<float>(paths[3]);

  RTCDevice device = rtcNewDevice("threads=1");
  RTCScene scene = rtcNewScene(device);
  RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  rtcSetSharedGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, positions.data(), 0, 12, positions.size() / 3);
  rtcSetSharedGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, indices.data(), 0, 12, indices.size() / 3);
  rtcCommitGeometry(mesh);
  rtcAttachGeometry(scene, mesh);
  const double beforeBuild = seconds();
  rtcCommitScene(scene);
  const double build = seconds() - beforeBuild;

  // The first pass warms the caches.
  double trace = 0;
  long found = 0;
  for (int pass = 0; pass < 2; pass++) {
    const double before = seconds();
    found = 0;
    for (size_t at = 0; at < rays.size(); at += 6) found += hits(scene, &rays[at]);
    trace = seconds() - before;
  }
  std::printf("{\"build\": %g, \"trace\": %g, \"hits\": %ld}\n", build, trace, found);
}
