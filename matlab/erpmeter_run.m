function [results, report] = erpmeter_run(command, varargin)
% ERPMETER_RUN  Runs any command of erpmeter.
%
%   [RESULTS, REPORT] = ERPMETER_RUN(COMMAND, INPUTS, NAME, VALUE, ...)
%
%   COMMAND is the name of a command, such as 'permute'. INPUTS is a path, a cell array of paths,
%   or an array of ERPsets in memory. Leave it out if the command has no inputs. Each NAME is one of
%   the command's options, such as 'keep_going', and is followed by its VALUE.
%
%   If the command has a table, RESULTS has a field for each of its columns. REPORT has these fields:
%     methods    has the methods paragraph.
%     sentences  has a sentence for each test.
%     outputs    lists the files that were written.
%     text       has what the program would print.
%     clusters   has the table of any clusters that pointwise has formed.
%     by_trials  has the second table of reliability, which goes by the number of trials.
%
%   Examples:
%     tests = erpmeter_run('permute', 'study', 'plan', 'p3.toml', 'contrast', [2 1], 'draws', 1e5);
%     erpmeter_run('grand-average', ALLERP, 'sem', true, 'output', 'grand.erp');
%     erpmeter_run('run', 'p3.run.toml');
%
%   See also ERPMETER_GETERPVALUES, ERPMETER_MEASURE.
if nargin == 0
    error('erpmeter:error', 'name a command, as in erpmeter_run(''info'', ''S1.erp'')');
end
erpsets = [];
if mod(numel(varargin), 2) == 1
    inputs = varargin{1};
    if isstruct(inputs) && isfield(inputs, 'bindata')
        erpsets = arrayfun(@erpset_for_engine, inputs);
        varargin(1) = [];
    elseif is_text(inputs) || iscellstr(inputs)
        varargin = [{''}, varargin];
    else
        error('erpmeter:error', 'the inputs must be a path, a cell array of paths, or ERPsets');
    end
end
if ~all(cellfun(@is_text, varargin(1:2:end)))
    error('erpmeter:error', 'the options must be pairs of a name and a value, such as ''sem'', true');
end
names = cellfun(@option_text, varargin(1:2:end), 'UniformOutput', false);
items = cellfun(@items_of, varargin(2:2:end), 'UniformOutput', false);
[table, report] = erpmeter_mex('run', option_text(command), erpsets, names, items);
if nargout == 0
    fprintf('%s', report.text);
end
if nargout > 0 || (isempty(report.outputs) && ~isempty(fieldnames(table)))
    results = table;
end
end

function answer = is_text(value)
answer = ischar(value) || isstring(value);
end

% The value as a list of texts. The gateway joins them as the option's kind requires.
function items = items_of(value)
if ischar(value)
    value = cellstr(value);
elseif ~iscell(value) && isvector(value)
    value = num2cell(value);
elseif ~iscell(value)
    value = num2cell(value, 2);
end
items = cellfun(@option_text, value, 'UniformOutput', false);
end
