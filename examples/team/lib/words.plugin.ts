import { defineExecutor, type Plugin } from 'krait-runner';

const reverse = (text: string) => [...text].reverse().join('');

export default {
  executors: [
    defineExecutor<{ text: string }>({
      name: 'words',
      input: { type: 'object', required: ['text'], properties: { text: { type: 'string' } } },
      run: ({ text }) => ({ words: text.split(' ') }),
    }),
  ],
  assertions: { ShouldBePalindrome: (text: string) => text === reverse(text) || 'a palindrome' },
  helpers: { reverse },
  reporters: [{ name: 'verdict', extension: 'md', report: ({ status }) => `# ${status}\n` }],
} satisfies Plugin;
