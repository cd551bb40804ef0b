function [values, statuses] = erpmeter_measure(data, times, varargin)
% ERPMETER_MEASURE  Scores the waveforms of a plain array.
%
%   [VALUES, STATUSES] = ERPMETER_MEASURE(DATA, TIMES, 'measure', 'mean', 'window', [300 600], ...)
%
%   DATA is an array of doubles or singles. Its first dimension has the channels and its second the
%   samples, and more dimensions may follow, as in ERP.bindata and EEG.data. TIMES has the time of
%   each sample in ms. The pairs of a name and a value that follow are the options of the command
%   "erpmeter measure".
%
%   VALUES has the scores, and has the dimensions of DATA without the samples. STATUSES is a cell
%   array of the same size, with 'ok' or a word such as 'no-local-peak' for each score.
%
%   See also ERPMETER_GETERPVALUES.
if isvector(data) && numel(data) == numel(times)
    data = data(:).';
end
if size(data, 2) ~= numel(times)
    error('erpmeter:error', 'there are %d times for %d samples; time must be the second dimension', ...
          numel(times), size(data, 2));
end
if mod(numel(varargin), 2) ~= 0
    error('erpmeter:error', 'the options must be pairs of a name and a value');
end
samples = permute(data, [2, 1, 3:ndims(data)]);
settings = cellfun(@option_text, varargin, 'UniformOutput', false);
shape = [size(data), 1];
shape(2) = [];
if nargout < 2
    values = erpmeter_mex('array', samples, double(times), settings);
else
    [values, statuses] = erpmeter_mex('array', samples, double(times), settings);
    statuses = reshape(statuses, shape);
end
values = reshape(values, shape);
end
