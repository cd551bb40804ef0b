// The product's in-memory workloads, and the limits that they are held against, behind a C
// interface.
#include <libdeflate.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <fstream>

#include "engine/epochs/average.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/resampling/bootstrap.hpp"
#include "engine/resampling/leave_one_out.hpp"
#include "engine/resampling/permutation.hpp"
#include "engine/resampling/shuffled_design.hpp"
#include "engine/resampling/trial_design.hpp"
#include "engine/scoring/scorer.hpp"
#include "erpmeter/erpmeter.hpp"

#define EXPORTED extern "C" __attribute__((visibility("default")))

#ifdef __x86_64__
#define WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

namespace {

using namespace erpmeter;

template <class Work>
double seconds_for(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

constexpr std::uint64_t seed = 1;

// As [measure][channel][draw].
engine::DrawObserver keeping_in(double* statistics) {
  return {[=](std::uint64_t first, std::size_t count, std::uint64_t total,
              std::span<const double> batch) {
    for (std::size_t cell = 0; cell < batch.size() / count; ++cell)
      std::copy_n(batch.data() + cell * count, count, statistics + cell * total + first);
  }};
}

// Several streams at once keep more reads in flight than the hardware prefetcher does for one.
WIDEST_VECTORS std::uint64_t fold_bits(const std::uint64_t* words, std::size_t count) {
  constexpr std::size_t streams = 8;
  const std::size_t length = count / streams;
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < length; ++i) {
    for (std::size_t stream = 0; stream < streams; ++stream) bits ^= words[stream * length + i];
  }
  for (std::size_t i = streams * length; i < count; ++i) bits ^= words[i];
  return bits;
}

// A file of the benchmark is a 128-byte header, an 8-byte tag and one zlib stream.
bool inflate_file(const std::filesystem::path& path) {
  constexpr std::size_t stream_offset = 136;
  constexpr std::size_t room = std::size_t{16} << 20;
  thread_local Buffer<char> stored(room);
  thread_local Buffer<char> inflated(room);
  thread_local const std::unique_ptr<libdeflate_decompressor,
                                     decltype(&libdeflate_free_decompressor)>
      decompressor(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  const auto size = static_cast<std::size_t>(
      std::ifstream(path, std::ios::binary).read(stored.data(), room).gcount());
  std::size_t produced = 0;
  return size > stream_offset &&
         libdeflate_zlib_decompress(decompressor.get(), stored.data() + stream_offset,
                                    size - stream_offset, inflated.data(), room,
                                    &produced) == LIBDEFLATE_SUCCESS;
}

}  // namespace

// What every in-memory workload is given. native.py has its twin.
struct Job {
  const double* tensor;  // [file][bin][channel][sample]
  std::size_t files;
  std::size_t bins;
  std::size_t channels;
  std::size_t samples;
  const double* times_ms;
  const char* plan_file;
  const char* backend;
  int interp;
  int threads;

  [[nodiscard]] std::size_t waveforms() const { return files * bins * channels; }
  [[nodiscard]] TimeAxis axis() const { return TimeAxis::from_times({times_ms, samples}); }
  [[nodiscard]] Execution execution() const { return {.backend = backend, .threads = threads}; }
  [[nodiscard]] std::vector<Measure> measures() const {
    return engine::measures_of(read_plan(plan_file, {{"interp", std::to_string(interp)}}));
  }
};

// Each of these returns the seconds that its work took. That includes compiling the plan and
// allocating the scores, but not copying them out to `values`.

EXPORTED double time_measure(const Job* job, double* values) {
  const std::vector<Measure> measures = job->measures();
  Scores scores;
  const double seconds = seconds_for([&] {
    scores = measure(std::span(job->tensor, job->waveforms() * job->samples), job->axis(), measures,
                     job->execution());
  });
  std::ranges::copy(scores.values, values);
  return seconds;
}

EXPORTED double time_jackknife(const Job* job, double* values) {
  const std::vector<Measure> measures = job->measures();
  engine::LeftOutScores scores;
  const double seconds = seconds_for([&] {
    engine::Pools pools{job->bins, {}};
    for (std::size_t i = 0; i < job->files * job->bins; ++i)
      pools.of_block.push_back(static_cast<int>(i % job->bins));
    scores = engine::leave_one_out(
        engine::Executor(job->execution()), engine::compile(measures, job->axis()),
        {.doubles = job->tensor, .count = job->waveforms(), .stride = job->samples}, job->channels,
        pools);
  });
  std::ranges::copy(scores.left_out.values, values);
  return seconds;
}

// Swaps the two bins. The statistics are [measure][channel][draw], and the signs [draw][file].
EXPORTED double time_permute(const Job* job, std::size_t draws, double* statistics, double* signs) {
  const std::vector<Measure> measures = job->measures();
  engine::Design design;
  const double seconds = seconds_for([&] {
    const engine::Executor executor(job->execution());
    const engine::CompiledPlan plan = engine::compile(measures, job->axis());
    const std::size_t bin_size = job->channels * job->samples;
    std::vector<engine::Participant> participants;
    for (std::size_t file = 0; file < job->files; ++file) {
      participants.push_back(
          {job->tensor + 2 * file * bin_size, job->tensor + (2 * file + 1) * bin_size});
    }
    design = engine::shuffled_design(executor, plan, participants, job->channels, 0);
    engine::run_permutation(executor, plan, design, std::vector(measures.size(), Tail::two), draws,
                            seed, keeping_in(statistics));
  });
  for (std::size_t draw = 0; draw < draws; ++draw)
    lanes::draw_weights(design.draws(draws, seed), draw, {signs + draw * job->files});
  return seconds;
}

// The tensor's files are one bin's epochs. The scores are [channel][draw], and the counts
// [draw][epoch].
EXPORTED double time_bootstrap(const Job* job, std::size_t draws, double* scores, double* counts) {
  const Plan plan = read_plan(job->plan_file);
  engine::Dataset dataset;
  dataset.description.axis = job->axis();
  dataset.description.bins.resize(1);
  dataset.description.channels.resize(job->channels);
  dataset.epochs.assign(job->files, {{1}, {}});
  dataset.load = [job, size = dataset.epoch_size()](std::size_t epoch, double* waveforms) {
    std::copy_n(job->tensor + epoch * size, size, waveforms);
  };
  engine::Design design;
  const double seconds = seconds_for([&] {
    const engine::Executor executor(job->execution());
    const engine::BinnedEpochs epochs = engine::bin_epochs(dataset, {});
    engine::Warnings warnings;
    engine::Scorer(plan, executor)
        .score(engine::average(epochs), warnings, [&](const engine::Pass& pass) {
          design = engine::bootstrap_design(executor, epochs, pass, 0);
          engine::run_bootstrap(executor, pass.plan, design, draws, seed, keeping_in(scores));
        });
  });
  for (std::size_t draw = 0; draw < draws; ++draw)
    lanes::draw_weights(design.draws(0, seed), draw, {counts + draw * job->files});
  return seconds;
}

EXPORTED double time_plain_read(const std::uint64_t* words, std::size_t count, int threads,
                                std::uint64_t* checksum) {
  constexpr std::size_t words_per_block = std::size_t{1} << 17;
  std::atomic<std::uint64_t> bits = 0;
  const double seconds = seconds_for([&] {
    tbb::task_arena(threads).execute([&] {
      tbb::parallel_for(std::size_t{0}, count, words_per_block, [&](std::size_t first) {
        bits ^= fold_bits(words + first, std::min(words_per_block, count - first));
      });
    });
  });
  *checksum = bits;
  return seconds;
}

// Negative if a file fails.
EXPORTED double time_inflating(const char* folder, int threads) {
  const std::vector<std::filesystem::path> files = find_erpsets({{folder}});
  std::atomic<bool> has_failed = false;
  const double seconds = seconds_for([&] {
    tbb::task_arena(threads).execute([&] {
      tbb::parallel_for(std::size_t{0}, files.size(), [&](std::size_t i) {
        if (!inflate_file(files[i])) has_failed = true;
      });
    });
  });
  return has_failed ? -1 : seconds;
}
