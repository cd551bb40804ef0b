function text = option_text(value)
% An option's value as the command line would have it: [300 600] is '300:600'.
if ischar(value) || isstring(value)
    text = char(value);
else
    text = strjoin(arrayfun(@(x) sprintf('%.17g', x), double(value(:)'), 'UniformOutput', false), ':');
end
end
