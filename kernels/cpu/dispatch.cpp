#include "kernels/cpu/dispatch.hpp"

namespace erpmeter::cpu {
namespace {

std::vector<const Kernels*> detect_kernels() {
  std::vector<const Kernels*> kernels{&scalar_kernels};
#if defined(__x86_64__)
  kernels.push_back(&sse2_kernels);
  // Unlike xsimd 8's detection, this also asks whether the system saves the wide registers.
  if (__builtin_cpu_supports("avx2")) {
    kernels.push_back(&avx2_kernels);
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
      kernels.push_back(&avx512_kernels);
    }
  }
#elif defined(__aarch64__)
  kernels.push_back(&neon_kernels);
#endif
  return kernels;
}

}  // namespace

const std::vector<const Kernels*>& supported_kernels() {
  static const std::vector<const Kernels*> kernels = detect_kernels();
  return kernels;
}

}  // namespace erpmeter::cpu
