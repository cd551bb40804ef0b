#include "kernels/cpu/dispatch.hpp"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace erpmeter::cpu {
namespace {

#if defined(__x86_64__)
// Unlike xsimd 8's detection, this also asks whether the system saves the wide registers. The
// compiler's own needs a library that zig lacks.
[[gnu::target("xsave")]] bool can_use(unsigned features, unsigned register_states) {
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  return __get_cpuid(1, &eax, &ebx, &ecx, &edx) != 0 && (ecx & bit_OSXSAVE) != 0 &&
         (__builtin_ia32_xgetbv(0) & register_states) == register_states &&
         __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) != 0 && (ebx & features) == features;
}
#endif

std::vector<const Kernels*> detect_kernels() {
  std::vector<const Kernels*> kernels{&scalar_kernels};
#if defined(__x86_64__)
  constexpr unsigned ymm_states = 0x06;
  constexpr unsigned zmm_states = 0xE6;
  kernels.push_back(&sse2_kernels);
  if (can_use(bit_AVX2, ymm_states)) kernels.push_back(&avx2_kernels);
  if (can_use(bit_AVX2 | bit_AVX512F | bit_AVX512CD | bit_AVX512DQ, zmm_states))
    kernels.push_back(&avx512_kernels);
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
