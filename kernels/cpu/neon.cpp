#include "kernels/cpu/tile_kernels.hpp"
#include "kernels/cpu/vector_tiler.hpp"

namespace erpmeter::cpu {
namespace {

struct Neon {
  using Batch = xsimd::batch<double, xsimd::neon64>;
  static constexpr int registers = 4;

  static Batch widen(const float* samples) { return vcvt_f64_f32(vld1_f32(samples)); }
  static void narrow(Batch values, float* samples) { vst1_f32(samples, vcvt_f32_f64(values)); }
  static Batch round_to_float32(Batch values) { return vcvt_f64_f32(vcvt_f32_f64(values)); }

  static Batch keep(Batch::batch_bool_type mask, Batch values) {
    return vreinterpretq_f64_u64(vandq_u64(mask, vreinterpretq_u64_f64(values)));
  }
  static Batch increment(Batch::batch_bool_type mask, Batch values) {
    return vreinterpretq_f64_u64(vsubq_u64(vreinterpretq_u64_f64(values), mask));
  }

  static Batch gather(const double* source, Batch indices) {
    const int64x2_t whole = vcvtq_s64_f64(indices);
    return vcombine_f64(vld1_f64(source + vgetq_lane_s64(whole, 0)),
                        vld1_f64(source + vgetq_lane_s64(whole, 1)));
  }

  static void transpose(std::array<Batch, 2>& rows) {
    rows = {vzip1q_f64(rows[0], rows[1]), vzip2q_f64(rows[0], rows[1])};
  }
};

}  // namespace

constinit const Kernels neon_kernels = TileKernels<VectorTiler<Neon>>::entry_points("neon");

}  // namespace erpmeter::cpu
