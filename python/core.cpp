// The public API as the extension module erpmeter._core. erpmeter/_core.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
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

#include "erpmeter/detail/system.hpp"
#include "erpmeter/erpmeter.hpp"

namespace nb = nanobind;

namespace erpmeter {
namespace {

using Samples = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using Coordinates = std::array<double, 3>;
using Pairs = std::vector<std::pair<std::string, nb::bytes>>;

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

nb::str text_of(std::string_view bytes) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

void warn(std::string_view message) {
  nb::module_::import_("erpmeter._options")
      .attr("warn")(text_of(respell(message, Spelling::python)));
}

// Runs `work` without the GIL on a thread of its own, so that this one can still see Ctrl-C.
template <class Work>
auto interruptibly(Work work) {
  constexpr std::chrono::milliseconds patience(50);
  std::atomic<bool> is_cancelled = false;
  std::vector<std::string> warnings;
  const Execution execution{
      .on_warning = [&](std::string_view message) { warnings.emplace_back(message); },
      .is_cancelled = [&] { return is_cancelled.load(); }};
  auto outcome = std::async(std::launch::async, [&] { return work(execution); });
  const auto is_done = [&] {
    const nb::gil_scoped_release released;
    return outcome.wait_for(patience) == std::future_status::ready;
  };
  while (!is_done()) is_cancelled = is_cancelled || PyErr_CheckSignals() != 0;
  if (is_cancelled) throw nb::python_error();
  std::ranges::for_each(warnings, warn);
  return outcome.get();
}

// Values are bytes, as a file's name need not be UTF-8.
std::vector<Setting> settings_of(const Pairs& pairs) {
  std::vector<Setting> settings;
  settings.reserve(pairs.size());
  for (const auto& pair : pairs)
    settings.push_back({pair.first, {pair.second.c_str(), pair.second.size()}});
  return settings;
}

Plan make_plan(const std::vector<Pairs>& measures, const Pairs& shared) {
  Plan plan;
  for (const Pairs& own : measures)
    std::ranges::move(parse_plan(settings_of(own), settings_of(shared)).requests,
                      std::back_inserter(plan.requests));
  return plan;
}

// The caller keeps `block`, and so its samples, alive.
Waveforms waveforms_of(nb::handle block) {
  Waveforms waveforms;
  Erpset& erpset = waveforms.description;
  erpset.name = field<std::string>(block, "name");
  erpset.path = field<std::filesystem::path>(block, "file");
  if (erpset.path.empty()) erpset.path = detail::path_of(erpset.name);
  waveforms.source = field<std::optional<std::filesystem::path>>(block, "source").value_or("");
  using Event = std::tuple<std::string, double, double, bool>;
  if (const auto events = field<std::optional<std::vector<Event>>>(block, "events")) {
    erpset.axis.rate_hz = field<double>(block, "rate");
    waveforms.events.emplace();
    for (const auto& [type, latency, duration, is_bad] : *events)
      waveforms.events->push_back({type, latency, duration, is_bad});
  } else {
    erpset.axis = TimeAxis::from_times(field<std::vector<double>>(block, "times"));
  }
  for (const auto& bin : field<std::vector<std::pair<std::string, double>>>(block, "bins"))
    erpset.bins.push_back({bin.first, bin.second});
  std::vector<detail::FifLocation> locations;
  for (const nb::handle channel : block.attr("channels")) {
    const auto label = field<std::string>(channel, "label");
    const auto codes = field<std::optional<std::pair<int, int>>>(channel, "fif_codes");
    const ScaledChannel scaled = codes
                                     ? detail::fif_channel(label, codes->first, codes->second)
                                     : ScaledChannel{{label, field<std::string>(channel, "unit")}};
    erpset.channels.push_back(scaled.channel);
    waveforms.scales.push_back(scaled.scale);
    const auto xyz = field<std::optional<Coordinates>>(channel, "position");
    if (codes) locations.push_back({codes->first, xyz.value_or(Coordinates())});
    if (xyz && !codes) erpset.channels.back().position = {(*xyz)[0], (*xyz)[1], (*xyz)[2]};
  }
  if (!locations.empty()) detail::place_fif_channels(erpset.channels, locations);
  waveforms.bin_of_epoch = field<std::vector<int>>(block, "bin_of_epoch");
  waveforms.bins_are_event_id = field<bool>(block, "bins_are_event_id");
  erpset.warnings = field<std::vector<std::string>>(block, "warnings");
  erpset.is_grand_average = field<bool>(block, "is_grand_average");
  waveforms.people = field<std::size_t>(block, "people");
  const auto samples = field<Samples>(block, "samples");
  if (samples.dtype() == nb::dtype<float>()) {
    waveforms.floats = {static_cast<const float*>(samples.data()), samples.size()};
  } else {
    waveforms.doubles = {static_cast<const double*>(samples.data()), samples.size()};
  }
  return waveforms;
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

RunReport run_command(const std::string& command, const Pairs& settings,
                      const std::vector<std::filesystem::path>& paths, const nb::list& blocks,
                      const std::optional<Plan>& plan) {
  const Invocation invocation{command, settings_of(settings), plan};
  Inputs inputs{paths};
  for (const nb::handle block : blocks) inputs.arrays.push_back(waveforms_of(block));
  RunReport report =
      interruptibly([&](const Execution& execution) { return run(invocation, inputs, execution); });
  for (const std::string& reason : report.summary.skipped) warn("skipped " + reason);
  return report;
}

nb::tuple measure_array(const Samples& samples, const std::vector<double>& times_ms,
                        const Plan& plan, const Pairs& pairs) {
  const std::vector<Setting> settings = settings_of(pairs);
  const TimeAxis axis = TimeAxis::from_times(times_ms);
  std::vector<Measure> measures;
  measures.reserve(plan.requests.size());
  for (const Request& request : plan.requests) measures.push_back(request.measure);
  Scores scores = interruptibly([&](Execution execution) {
    Inputs unused;
    apply_settings(settings, unused, execution);
    if (samples.dtype() == nb::dtype<float>())
      return measure(std::span(static_cast<const float*>(samples.data()), samples.size()), axis,
                     measures, execution);
    return measure(std::span(static_cast<const double*>(samples.data()), samples.size()), axis,
                   measures, execution);
  });
  return nb::make_tuple(as_array<double>(std::move(scores.values)),
                        as_array<std::uint8_t>(std::move(scores.statuses)));
}

nb::dict read(const std::filesystem::path& path, const Pairs& pairs) {
  const std::vector<Setting> settings = settings_of(pairs);
  Erpset erpset = interruptibly([&](Execution execution) {
    Inputs inputs;
    apply_settings(settings, inputs, execution);
    return read_erpset(path, inputs.epochs, inputs.assumptions, execution);
  });
  nb::list bins;
  for (const Bin& bin : erpset.bins) bins.append(nb::make_tuple(bin.label, bin.accepted_trials));
  nb::list channels;
  for (const Channel& channel : erpset.channels) {
    const std::optional<Position>& at = channel.position;
    channels.append(
        nb::make_tuple(channel.label, channel.unit, channel.kind == Channel::Kind::trigger,
                       at ? nb::object(nb::make_tuple(at->x, at->y, at->z)) : nb::none()));
  }
  nb::dict result;
  result["name"] = text_of(erpset.name);
  result["samples"] = as_array<double>(std::move(erpset.samples));
  result["times"] = as_array<double>(std::move(erpset.axis.times_ms));
  result["is_grand_average"] = erpset.is_grand_average;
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

nb::object as_tuple(Results results) {
  if (results.columns.empty()) return nb::none();
  nb::dict axes;
  for (const Axis& axis : results.axes) axes[axis.name.c_str()] = axis.size;
  return nb::make_tuple(axes, columns_of(std::move(results.columns)),
                        as_array<std::ptrdiff_t>(std::move(results.rows)), results.value_column,
                        results.sentences);
}

// In the order of _options.Option's fields.
nb::list options_of(std::string_view command) {
  constexpr std::array kinds{"flag",     "count",      "number",       "choice",
                             "interval", "list",       "selection",    "named_list",
                             "text",     "input_file", "people_table", "output_file"};
  static_assert(kinds.size() == static_cast<std::size_t>(OptionKind::output_file) + 1);
  constexpr std::array purposes{"plan", "analysis", "output", "running"};
  nb::list options;
  for (const OptionGroup& group : command_named(command).groups) {
    for (const OptionHelp& option : group.options) {
      options.append(nb::make_tuple(option.name, respell(option.description, Spelling::python),
                                    kinds.at(static_cast<std::size_t>(option.kind)),
                                    purposes.at(static_cast<std::size_t>(group.purpose)),
                                    std::string(1, option.separator), option.is_repeatable,
                                    option.is_positional, option.takes_none));
    }
  }
  return options;
}

// The later of two translators is asked first, so this one takes the place of nanobind's own.
template <class Type>
nb::handle add_error(nb::module_& module, const char* name, nb::handle base) {
  const nb::exception<Type> type(module, name, base);
  const auto translate = [](const std::exception_ptr& failure, void* python_type) {
    try {
      std::rethrow_exception(failure);
    } catch (const Type& error) {
      PyErr_SetObject(static_cast<PyObject*>(python_type),
                      text_of(respell(error.what(), Spelling::python)).ptr());
    }
  };
  nb::register_exception_translator(translate, type.ptr());
  return type.ptr();  // the module keeps it alive
}

}  // namespace
}  // namespace erpmeter

NB_MODULE(_core, module) {
  using namespace erpmeter;
  const nb::handle error = add_error<Error>(module, "Error", PyExc_ValueError);
  add_error<UsageError>(module, "UsageError", error);
  add_error<DataError>(module, "DataError", error);

  nb::class_<Figure>(module, "Figure")
      .def("svg", &Figure::svg)
      .def("save", [](const Figure& figure, const std::filesystem::path& path) {
        interruptibly([&](const Execution& execution) {
          figure.save(path, execution);
          return true;
        });
      });
  nb::class_<RunReport>(module, "RunReport")
      .def_prop_ro("files", [](const RunReport& report) { return report.summary.files; })
      .def_prop_ro("methods",
                   [](const RunReport& report) { return text_of(report.summary.methods); })
      .def_prop_ro("text", [](const RunReport& report) { return text_of(report.text); })
      .def_ro("outputs", &RunReport::outputs)
      .def_prop_ro("scores", [](const RunReport& report) { return report.scores; })
      .def_prop_ro("figure", [](const RunReport& report) { return report.figure; })
      .def("take_results", [](RunReport& report) { return as_tuple(std::move(report.results)); })
      .def("take_by_trials",
           [](RunReport& report) { return as_tuple(std::move(report.by_trials)); })
      .def("take_clusters", [](RunReport& report) { return as_tuple(std::move(report.clusters)); });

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
          return request.selection == Selection() && request.transform == Transform() &&
                 request.measure.localizer == Localizer() && request.measure.window_table.empty();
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
      .def("rows",
           [](const ScoreArrays& arrays) { return as_array<std::ptrdiff_t>(arrays.rows()); })
      .def("table", [](const ScoreArrays& arrays) { return columns_of(arrays.table()); });
  module.def("make_plan", make_plan);
  module.def("read_plan", [](const std::filesystem::path& path, const Pairs& overrides) {
    return read_plan(path, settings_of(overrides));
  });
  module.def("find_files", [](const std::vector<std::filesystem::path>& paths,
                              const std::vector<std::filesystem::path>& lists, const Pairs& pairs) {
    Inputs inputs{paths, lists};
    Execution execution;
    apply_settings(settings_of(pairs), inputs, execution);
    return name_erpsets(inputs);
  });
  module.def("check_name", [](std::string_view command, std::string_view name) {
    static_cast<void>(command_named(command).option(name));
  });
  module.def("options_of", options_of);
  module.def("run", run_command, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("measure_array", measure_array);
  module.def("read", erpmeter::read);
  module.def("status_names", status_names);
  module.def("version", version);
}
