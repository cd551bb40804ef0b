function [ALLERP, Amp, Lat, erpcom] = erpmeter_geterpvalues(ALLERP, latency, bins, channels, varargin)
% ERPMETER_GETERPVALUES  Does the work of ERPLAB's pop_geterpvalues with erpmeter.
%
%   [ALLERP, AMP, LAT] = ERPMETER_GETERPVALUES(ALLERP, LATENCY, BINS, CHANNELS, NAME, VALUE, ...)
%
%   ALLERP is an array of ERPsets in memory, or the name of a file that lists ERPsets. LATENCY is
%   a time or a window in ms, and BINS and CHANNELS are numbers. The options, and their defaults,
%   are those that pop_geterpvalues has in a script. So of ERPsets in memory only the first is
%   measured, unless 'Erpsets' names others.
%
%   AMP has the scores, as bins x channels x ERPsets. LAT is a cell array of the same size. For
%   each score it has the latency of the peak ('peakampbl' and 'fpeaklat'), the limits of the lobe
%   (the areas between zero crossings), or else LATENCY.
%
%   With 'AsErplab', 'on', two more things are as in ERPLAB. LAT is then indexed as
%   LAT{ERPset}{bin, channel}, and a 'Filename' that ends in neither .txt nor .dat gets the ending
%   .txt.
%
%   Example:
%     erpmeter_geterpvalues(ALLERP, [300 600], 1:2, 13, 'Measure', 'meanbl', 'Erpsets', 1:20, ...
%                           'Filename', 'p3.txt');
%
%   See also ERPMETER_MEASURE.
options = geterpvalues_options(varargin);
if iscell(bins) || iscell(channels)
    error('erpmeter:error', 'BINS and CHANNELS must be numbers; erpmeter_run takes labels');
end
if ischar(ALLERP) || isstring(ALLERP)
    erpsets = char(ALLERP);
    usual_bins = 1;
    usual_channels = 1;
else
    chosen = options.erpsets;
    if isempty(chosen)
        chosen = 1:numel(ALLERP);
    end
    if isempty(chosen) || any(chosen < 1 | chosen > numel(ALLERP))
        error('erpmeter:error', 'Erpsets must be numbers from 1 to %d', numel(ALLERP));
    end
    erpsets = arrayfun(@erpset_for_engine, ALLERP(chosen));
    usual_bins = 1:numel(erpsets(1).bins);
    usual_channels = 1:numel(erpsets(1).channels);
end
if isempty(bins)
    bins = usual_bins;
end
if isempty(channels)
    channels = usual_channels;
end

listed = @(numbers) strrep(option_text(numbers), ':', ',');
settings = {'measure', options.measure, 'window', option_text(latency), ...
            'bins', listed(bins), 'channels', listed(channels)};
[values, ~, first_times, second_times] = ...
    erpmeter_mex('erpsets', erpsets, options.table, settings, options.spare_settings);

arranged = @(list) permute(reshape(list, numel(channels), numel(bins), []), [2 1 3]);
Amp = arranged(values);
if any(strcmp(options.measure, {'peakampbl', 'fpeaklat'}))
    Lat = arranged(num2cell(first_times));
elseif options.is_lobe
    Lat = arranged(num2cell([first_times, second_times], 2));
else
    Lat = repmat({latency}, size(Amp));
end
if options.is_as_erplab
    Lat = arrayfun(@(k) Lat(:, :, k), 1:size(Lat, 3), 'UniformOutput', false);
end
if options.sends_to_workspace
    assignin('base', 'ERP_MEASURES', Amp);
end
erpcom = '';
end
