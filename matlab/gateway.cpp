// The MEX function that the .m files call. It uses only the C API that MATLAB and Octave share.
//
//   [values, statuses] = erpmeter_mex('array', samples, times, settings)
//   [values, statuses, first, second] = erpmeter_mex('erpsets', erpsets, table, settings, defaults)
//   [table, report] = erpmeter_mex('run', command, erpsets, names, items)
//
// Settings are cells of names and values, as text. `erpsets` is a struct array or a list's path.
// `items` has a cell of texts for each name, and an empty name stands for the command's inputs.
#include <mex.h>

#include <algorithm>

#include "erpmeter/detail/system.hpp"
#include "erpmeter/erpmeter.hpp"

namespace erpmeter {
namespace {

std::string text_of(const mxArray* array) {
  if (array == nullptr || mxIsEmpty(array)) return "";
  char* characters = mxArrayToString(array);
  if (characters == nullptr) throw UsageError("a name or label is not text");
  std::string text = characters;
  mxFree(characters);
  return text;
}

std::vector<std::string> texts_of(const mxArray* cells) {
  if (cells == nullptr || !mxIsCell(cells)) throw UsageError("a list of texts is not a cell array");
  std::vector<std::string> texts;
  for (mwIndex i = 0; i < static_cast<mwIndex>(mxGetNumberOfElements(cells)); ++i)
    texts.push_back(text_of(mxGetCell(cells, i)));
  return texts;
}

std::span<const double> doubles_of(const mxArray* array) {
  if (array == nullptr || !mxIsDouble(array) || mxIsComplex(array) || mxIsSparse(array))
    throw UsageError("the data and times must be real numbers, as double or single");
  return {static_cast<const double*>(mxGetData(array)), mxGetNumberOfElements(array)};
}

double scalar_of(const mxArray* array) {
  if (doubles_of(array).size() != 1) throw UsageError("a number is missing");
  return doubles_of(array)[0];
}

std::vector<Setting> settings_of(const mxArray* cells) {
  const std::vector<std::string> texts = texts_of(cells);
  std::vector<Setting> settings;
  for (std::size_t i = 1; i < texts.size(); i += 2) settings.push_back({texts[i - 1], texts[i]});
  return settings;
}

Waveforms waveforms_of(const mxArray* erpsets, mwIndex index) {
  const auto field = [&](const char* name) { return mxGetField(erpsets, index, name); };
  Waveforms waveforms{.doubles = doubles_of(field("samples"))};
  Erpset& erpset = waveforms.description;
  erpset.name = text_of(field("name"));
  erpset.path = detail::path_of(erpset.name);
  erpset.datatype = text_of(field("datatype"));
  const std::span<const double> times = doubles_of(field("times"));
  erpset.axis = {
      {times.begin(), times.end()}, scalar_of(field("srate")), 1000 * scalar_of(field("xmin"))};
  for (const std::string& label : texts_of(field("channels"))) erpset.channels.push_back({label});
  const std::span<const double> trials = doubles_of(field("trials"));
  for (const std::string& label : texts_of(field("bins"))) {
    if (erpset.bins.size() == trials.size())
      throw DataError(erpset.name + ": it has fewer trial counts than bins; mend ntrials.accepted");
    erpset.bins.push_back({label, trials[erpset.bins.size()]});
  }
  return waveforms;
}

// Each is a list in the engine's order, which the .m files reshape.
struct Lists {
  std::vector<double> values;
  std::vector<Status> statuses;
  std::vector<double> first_times_ms;
  std::vector<double> second_times_ms;
  std::vector<std::string> warnings;
};

Execution reporting_to(Lists& lists) {
  // The interpreter may be called only from its own thread.
  return {
      .on_warning = [&lists](std::string_view message) { lists.warnings.emplace_back(message); }};
}

void measure_array(const mxArray* samples, const mxArray* times, const mxArray* settings,
                   Lists& lists) {
  const Request request = parse_request(settings_of(settings));
  if (request.selection != Selection() || request.transform != Transform())
    throw UsageError(
        "bins, channels, equations and filters need ERPsets; index or filter the array instead");
  const TimeAxis axis = TimeAxis::from_times(doubles_of(times));
  const std::span measures(&request.measure, 1);
  const bool is_single = mxIsSingle(samples) && !mxIsComplex(samples);
  const Scores scores = is_single
                            ? measure(std::span(static_cast<const float*>(mxGetData(samples)),
                                                mxGetNumberOfElements(samples)),
                                      axis, measures, reporting_to(lists))
                            : measure(doubles_of(samples), axis, measures, reporting_to(lists));
  lists.values.assign(scores.values.begin(), scores.values.end());
  lists.statuses.assign(scores.statuses.begin(), scores.statuses.end());
}

Inputs inputs_of(const mxArray* erpsets) {
  Inputs inputs;
  if (mxIsChar(erpsets)) inputs.lists.push_back(detail::path_of(text_of(erpsets)));
  for (mwIndex i = 0;
       mxIsStruct(erpsets) && i < static_cast<mwIndex>(mxGetNumberOfElements(erpsets)); ++i)
    inputs.arrays.push_back(waveforms_of(erpsets, i));
  return inputs;
}

void measure_erpsets(const mxArray* erpsets, const mxArray* table, const Plan& plan, Lists& lists) {
  const auto field = [&](const char* name) {
    return mxIsStruct(table) ? mxGetField(table, 0, name) : nullptr;
  };
  const auto is_on = [&](const char* name) { return scalar_of(field(name)) != 0; };
  Output output{.format = Format::memory};
  if (const std::string path = text_of(field("path")); !path.empty()) {
    output = {detail::path_of(path),
              parse_format(text_of(field("format"))),
              static_cast<int>(std::clamp(scalar_of(field("precision")), -1.0, 99.0)),
              is_on("append"),
              is_on("bin_labels"),
              is_on("include_latency")};
  }
  output.on_scores = [&](const ErpsetScores& erpset) {
    const RequestScores& scores = erpset.requests.front();
    const auto append = [](auto& all, const auto& more) {
      all.insert(all.end(), more.begin(), more.end());
    };
    append(lists.values, scores.values);
    append(lists.statuses, scores.statuses);
    append(lists.first_times_ms, scores.first_times_ms);
    append(lists.second_times_ms, scores.second_times_ms);
  };
  Execution execution = reporting_to(lists);
  execution.strict = is_on("strict");
  measure_files(inputs_of(erpsets), plan, output, execution);
}

mxArray* column_of(const std::vector<double>& numbers) {
  mxArray* column = mxCreateDoubleMatrix(static_cast<mwSize>(numbers.size()), 1, mxREAL);
  std::ranges::copy(numbers, static_cast<double*>(mxGetData(column)));
  return column;
}

template <class Items, class Text>
mxArray* cells_of(const Items& items, Text text) {
  mxArray* cells = mxCreateCellMatrix(static_cast<mwSize>(items.size()), 1);
  for (std::size_t i = 0; i < items.size(); ++i)
    mxSetCell(cells, static_cast<mwIndex>(i), mxCreateString(std::string(text(items[i])).c_str()));
  return cells;
}

void add_field(mxArray* structure, const std::string& name, mxArray* value) {
  mxSetFieldByNumber(structure, 0, mxAddField(structure, name.c_str()), value);
}

RunReport run_command(std::span<const mxArray*> arguments, Lists& lists) {
  const Command& command = command_named(text_of(arguments[1]));
  const OptionHelp& first = command.groups.front().options.front();
  const std::vector<std::string> names = texts_of(arguments[3]);
  std::vector<Setting> settings;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty() && !first.is_positional)
      throw UsageError(std::string(command.name) +
                       " takes no inputs; give pairs of a name and a value");
    if (i == 0 && first.is_positional && !names[i].empty() && command.find(names[i]) == nullptr)
      throw UsageError(
          '"' + names[i] +
          "\" is no option; if it is the input, an option after it lacks its value, such as true");
    const OptionHelp& option = names[i].empty() ? first : command.option(names[i]);
    const std::vector<std::string> items =
        texts_of(mxGetCell(arguments[4], static_cast<mwIndex>(i)));
    if (option.kind == OptionKind::people_table && items.size() > 1)
      throw UsageError("--" + std::string(option.name) +
                       " must be the path of a table, with a row for each ERPset");
    for (const std::string& value : option.values_of(items))
      settings.push_back({std::string(option.name), value});
  }
  RunReport report = run(command.name, settings, inputs_of(arguments[2]), reporting_to(lists));
  for (const std::string& reason : report.summary.skipped)
    lists.warnings.push_back("skipped " + reason);
  return report;
}

mxArray* struct_of(const Table& table) {
  mxArray* structure = mxCreateStructMatrix(1, 1, 0, nullptr);
  for (const Column& column : table) {
    const auto text = [&](int code) { return column.texts[code]; };
    add_field(structure, column.name,
              column.texts.empty() ? column_of(column.numbers) : cells_of(column.codes, text));
  }
  return structure;
}

void hand_over(RunReport run, std::span<mxArray*> results) {
  results[0] = struct_of(run.scores ? run.scores->table() : std::move(run.results.columns));
  if (results.size() < 2) return;
  results[1] = mxCreateStructMatrix(1, 1, 0, nullptr);
  add_field(results[1], "text", mxCreateString(run.text.c_str()));
  add_field(results[1], "methods", mxCreateString(run.summary.methods.c_str()));
  add_field(results[1], "sentences", cells_of(run.results.sentences, std::identity()));
  add_field(results[1], "outputs", cells_of(run.outputs, detail::utf8));
  add_field(results[1], "clusters", struct_of(run.clusters.columns));
  add_field(results[1], "by_trials", struct_of(run.by_trials.columns));
}

void dispatch(std::span<mxArray*> results, std::span<const mxArray*> arguments) {
  const std::string command = arguments.empty() ? "" : text_of(arguments[0]);
  Lists lists;
  std::optional<RunReport> report;
  if (command == "run" && arguments.size() == 5) {
    report = run_command(arguments, lists);
  } else if (command == "array" && arguments.size() == 4) {
    measure_array(arguments[1], arguments[2], arguments[3], lists);
  } else if (command == "erpsets" && arguments.size() == 5) {
    measure_erpsets(arguments[1], arguments[2],
                    {{parse_request(settings_of(arguments[3]), settings_of(arguments[4]))}}, lists);
  } else {
    throw UsageError("call erpmeter_run, erpmeter_geterpvalues or erpmeter_measure instead");
  }
  for (const std::string& warning : lists.warnings)
    mexWarnMsgIdAndTxt("erpmeter:warning", "%s", respell(warning, Spelling::matlab).c_str());
  if (report) return hand_over(std::move(*report), results);
  results[0] = column_of(lists.values);
  if (results.size() > 1)
    results[1] = cells_of(lists.statuses, [](Status status) { return name_of(status); });
  if (results.size() > 2) results[2] = column_of(lists.first_times_ms);
  if (results.size() > 3) results[3] = column_of(lists.second_times_ms);
}

}  // namespace
}  // namespace erpmeter

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
void mexFunction(int result_count, mxArray** results, int argument_count,
                 const mxArray** arguments) {
  // The worker threads outlive a call, so their code must not be unloaded.
  if (mexIsLocked() == 0) mexLock();
  // Raising an error may skip destructors, so the message waits until none is due.
  static std::string message;
  try {
    return erpmeter::dispatch({results, static_cast<std::size_t>(std::max(result_count, 1))},
                              {arguments, static_cast<std::size_t>(argument_count)});
  } catch (const std::exception& error) {
    message = erpmeter::respell(error.what(), erpmeter::Spelling::matlab);
  }
  mexErrMsgIdAndTxt("erpmeter:error", "%s", message.c_str());
}
