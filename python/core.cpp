// The public API as the extension module erpmeter._core. erpmeter/_core.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>

#include "erpmeter/erpmeter.hpp"

namespace nb = nanobind;

namespace erpmeter {
namespace {

using Samples = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using Pairs = std::vector<std::pair<std::string, std::string>>;

// A property of one of the package's dataclasses.
template <class T>
T field(nb::handle object, const char* name) {
  return nb::cast<T>(object.attr(name));
}

// The array takes over the vector's memory.
template <class Element, class Vector>
nb::object as_array(Vector vector) {
  auto* owned = new Vector(std::move(vector));
  const nb::capsule owner(owned,
                          [](void* pointer) noexcept { delete static_cast<Vector*>(pointer); });
  return nb::cast(nb::ndarray<nb::numpy, Element>(owned->data(), {owned->size()}, owner));
}

// Runs `work` without the GIL on a thread of its own, so that this one can still see Ctrl-C.
template <class Work>
auto run(nb::handle options, Work work) {
  constexpr std::chrono::milliseconds patience(50);
  std::atomic<bool> is_cancelled = false;
  std::vector<std::string> warnings;
  const auto memory = field<std::string>(options, "memory");
  const Execution execution{
      .backend = field<std::string>(options, "backend"),
      .threads = field<int>(options, "threads"),
      .strict = field<bool>(options, "strict"),
      .on_warning = [&](std::string_view message) { warnings.emplace_back(message); },
      .is_cancelled = [&] { return is_cancelled.load(); },
      .memory_bytes = memory.empty() ? 0 : parse_memory(memory)};
  auto outcome = std::async(std::launch::async, [&] { return work(execution); });
  const auto is_done = [&] {
    const nb::gil_scoped_release released;
    return outcome.wait_for(patience) == std::future_status::ready;
  };
  while (!is_done()) is_cancelled = is_cancelled || PyErr_CheckSignals() != 0;
  if (is_cancelled) throw nb::python_error();
  for (const std::string& warning : warnings)
    options.attr("warn")(nb::bytes(warning.data(), warning.size()));
  return outcome.get();
}

std::vector<Setting> settings_of(const Pairs& pairs) {
  std::vector<Setting> settings;
  settings.reserve(pairs.size());
  for (const auto& pair : pairs) settings.push_back({pair.first, pair.second});
  return settings;
}

Plan make_plan(const std::vector<Pairs>& measures, const Pairs& shared) {
  Plan plan;
  for (const Pairs& own : measures)
    plan.requests.push_back(parse_request(settings_of(own), settings_of(shared)));
  return plan;
}

// The caller keeps `block`, and so its samples, alive.
Waveforms waveforms_of(nb::handle block) {
  Waveforms waveforms;
  Erpset& erpset = waveforms.description;
  erpset.path = erpset.name = field<std::string>(block, "name");
  erpset.axis = TimeAxis::from_times(field<std::vector<double>>(block, "times"));
  for (const auto& bin : field<std::vector<std::pair<std::string, double>>>(block, "bins"))
    erpset.bins.push_back({bin.first, bin.second});
  for (const nb::handle channel : block.attr("channels")) {
    const auto label = field<std::string>(channel, "label");
    const auto codes = field<std::optional<std::pair<int, int>>>(channel, "fif_codes");
    const ScaledChannel scaled = codes
                                     ? detail::fif_channel(label, codes->first, codes->second)
                                     : ScaledChannel{{label, field<std::string>(channel, "unit")}};
    erpset.channels.push_back(scaled.channel);
    waveforms.scales.push_back(scaled.scale);
  }
  waveforms.bin_of_epoch = field<std::vector<int>>(block, "bin_of_epoch");
  waveforms.people = field<std::size_t>(block, "people");
  const auto samples = field<Samples>(block, "samples");
  if (samples.dtype() == nb::dtype<float>()) {
    waveforms.floats = {static_cast<const float*>(samples.data()), samples.size()};
  } else {
    waveforms.doubles = {static_cast<const double*>(samples.data()), samples.size()};
  }
  return waveforms;
}

Assumptions assumptions_of(nb::handle options) {
  return {field<std::string>(options, "input_unit"),
          field<std::optional<double>>(options, "input_rate"),
          field<std::optional<double>>(options, "input_start")};
}

Inputs inputs_of(const std::vector<std::filesystem::path>& paths, const nb::list& blocks,
                 nb::handle options) {
  Inputs inputs{
      .paths = paths,
      .epochs = {parse_criterion(field<std::string>(options, "criterion")),
                 field<bool>(options, "keep_boundary"), field<std::string>(options, "epochs"),
                 field<std::string>(options, "events"), field<std::uint64_t>(options, "seed")},
      .assumptions = assumptions_of(options)};
  for (const nb::handle block : blocks) inputs.arrays.push_back(waveforms_of(block));
  return inputs;
}

using Analyser =
    std::function<Summary(const Inputs&, const Plan&, const Output&, const Execution&)>;

Analyser analyser_of(std::string_view command, nb::handle options) {
  if (command == "measure")
    return field<bool>(options, "single_trial") ? measure_single_trials : measure_files;
  const Comparison comparison{field<std::string>(options, "contrast"),
                              field<std::string>(options, "groups"),
                              field<bool>(options, "ignore_labels")};
  const auto draws = field<std::uint64_t>(options, "draws");
  const auto seed = field<std::uint64_t>(options, "seed");
  const auto with = [](auto analyse, auto settings) -> Analyser {
    return [=](const Inputs& inputs, const Plan& plan, const Output& output,
               const Execution& execution) {
      return analyse(inputs, plan, settings, output, execution).summary;
    };
  };
  if (command == "sme") return with(sme_files, Bootstrap{comparison.contrast, draws, seed});
  if (command == "jackknife")
    return with(jackknife_files, Jackknife{comparison, field<std::string>(options, "covariate"),
                                           field<bool>(options, "anova")});
  const auto tail = field<std::string>(options, "tail");
  return with(permute_files,
              Permutation{comparison, draws, seed,
                          tail.empty() ? std::nullopt : std::optional(parse_tail(tail))});
}

nb::dict columns_of(Table table) {
  nb::dict columns;
  for (Column& column : table) {
    columns[column.name.c_str()] =
        column.texts.empty() ? as_array<double>(std::move(column.numbers))
                             : nb::make_tuple(column.texts, as_array<int>(std::move(column.codes)));
  }
  return columns;
}

// The people of one array are alike, so their scores can come as arrays.
nb::tuple analyse(std::string_view command, const std::vector<std::filesystem::path>& paths,
                  const nb::list& blocks, const Plan& plan, nb::handle options,
                  const std::string& page, bool is_one_array) {
  const Inputs inputs = inputs_of(paths, blocks, options);
  const Analyser analyser = analyser_of(command, options);
  Table table;
  std::shared_ptr<const ScoreArrays> arrays;
  const Output output{.format = Format::memory,
                      .record = {.view_path = page},
                      .table = &table,
                      .arrays = is_one_array ? &arrays : nullptr};
  const Summary summary = run(options, [&](const Execution& execution) {
    return analyser(inputs, plan, output, execution);
  });
  return nb::make_tuple(arrays ? nb::cast(arrays) : columns_of(std::move(table)), summary.files,
                        summary.methods);
}

nb::tuple measure_array(const Samples& samples, const std::vector<double>& times_ms,
                        const Plan& plan, nb::handle options) {
  const TimeAxis axis = TimeAxis::from_times(times_ms);
  std::vector<Measure> measures;
  measures.reserve(plan.requests.size());
  for (const Request& request : plan.requests) measures.push_back(request.measure);
  Scores scores = run(options, [&](const Execution& execution) {
    if (samples.dtype() == nb::dtype<float>())
      return measure(std::span(static_cast<const float*>(samples.data()), samples.size()), axis,
                     measures, execution);
    return measure(std::span(static_cast<const double*>(samples.data()), samples.size()), axis,
                   measures, execution);
  });
  return nb::make_tuple(as_array<double>(std::move(scores.values)),
                        as_array<std::uint8_t>(std::move(scores.statuses)));
}

nb::dict read(const std::filesystem::path& path, nb::handle options) {
  const Inputs inputs = inputs_of({path}, {}, options);
  Erpset erpset = run(options, [&](const Execution& execution) {
    return read_erpset(path, inputs.epochs, inputs.assumptions, execution);
  });
  nb::list bins;
  for (const Bin& bin : erpset.bins) bins.append(nb::make_tuple(bin.label, bin.accepted_trials));
  nb::list channels;
  for (const Channel& channel : erpset.channels)
    channels.append(
        nb::make_tuple(channel.label, channel.unit, channel.kind == Channel::Kind::trigger));
  nb::dict result;
  result["name"] = nb::bytes(erpset.name.data(), erpset.name.size());
  result["samples"] = as_array<double>(std::move(erpset.samples));
  result["times"] = as_array<double>(std::move(erpset.axis.times_ms));
  result["rate"] = erpset.axis.rate_hz;
  result["bins"] = bins;
  result["channels"] = channels;
  return result;
}

std::vector<std::string_view> status_names() {
  std::vector<std::string_view> names;
  for (int i = 0; i <= static_cast<int>(Status::empty_bin); ++i)
    names.push_back(name_of(static_cast<Status>(i)));
  return names;
}

}  // namespace
}  // namespace erpmeter

NB_MODULE(_core, module) {
  using namespace erpmeter;
  const nb::exception<Error> error(module, "Error", PyExc_ValueError);
  const nb::exception<UsageError> usage_error(module, "UsageError", error);
  const nb::exception<DataError> data_error(module, "DataError", error);

  nb::class_<Plan>(module, "Plan")
      .def_prop_ro("measures",
                   [](const Plan& plan) {
                     std::vector<std::pair<std::string_view, std::string>> names;
                     names.reserve(plan.requests.size());
                     for (const Request& request : plan.requests)
                       names.emplace_back(name_of(request.measure.kind), request.measure.label);
                     return names;
                   })
      .def_prop_ro("only_measures", [](const Plan& plan) {
        return std::ranges::all_of(plan.requests, [](const Request& request) {
          return request.selection == Selection() && request.transform == Transform();
        });
      });
  nb::class_<ScoreArrays>(module, "ScoreArrays")
      .def_prop_ro("shape", &ScoreArrays::shape)
      .def("column_names", &ScoreArrays::column_names)
      .def("numbers",
           [](const ScoreArrays& arrays, std::string_view column) {
             std::optional<Buffer<double>> numbers = arrays.numbers(column);
             return numbers ? as_array<double>(std::move(*numbers)) : nb::none();
           })
      .def("statuses",
           [](const ScoreArrays& arrays) { return as_array<std::uint8_t>(arrays.statuses()); })
      .def("table", [](const ScoreArrays& arrays) { return columns_of(arrays.table()); });
  module.def("make_plan", make_plan);
  module.def("read_plan", [](const std::filesystem::path& path, const Pairs& overrides) {
    return read_plan(path, settings_of(overrides));
  });
  module.def("find_files",
             [](const std::vector<std::filesystem::path>& paths) { return name_erpsets({paths}); });
  module.def("analyse", analyse);
  module.def("measure_array", measure_array);
  module.def("read", erpmeter::read);
  module.def("status_names", status_names);
  module.def("version", version);
}
